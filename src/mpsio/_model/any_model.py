"""What differs among the three classes of model, for the code that takes any of them."""

from typing import NamedTuple, TypeAlias

from mpsio._model.conic_model import ConicModel, validated_conic
from mpsio._model.model import Model, validated_model
from mpsio._model.sdp_model import SDPModel, validated_sdp

AnyModel: TypeAlias = Model | SDPModel | ConicModel


class Wording(NamedTuple):
    """What messages call a class of model and its programs, and the public function that reads them."""

    instance: str
    program: str
    reader: str


WORDING: dict[type, Wording] = {
    Model: Wording("a Model", "a linear or quadratic model", "read"),
    SDPModel: Wording("an SDPModel", "a semidefinite program", "read_sdpa"),
    ConicModel: Wording("a ConicModel", "a conic model", "read_cbf"),
}


def class_of(model: AnyModel) -> type:
    """One of the three classes, also for an instance of a subclass."""
    return next(model_class for model_class in WORDING if isinstance(model, model_class))


def validated(model: AnyModel) -> AnyModel:
    if isinstance(model, Model):
        return validated_model(model)
    return validated_sdp(model) if isinstance(model, SDPModel) else validated_conic(model)
