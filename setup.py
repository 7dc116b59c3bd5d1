"""Builds the Cython modules: one for each .pyx file. Everything else is in pyproject.toml.

MPSIO_CHECKED=1 builds them with AddressSanitizer, UBSan and Cython's bounds checks.
MPSIO_CHECKED=thread builds them with ThreadSanitizer, and otherwise with the code of a release.
"""

import copy
import os
import re
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError
from setuptools.modified import newer_group

SOURCES = Path("src")
NATIVE = SOURCES / "mpsio/_native"
CHECKED = os.environ.get("MPSIO_CHECKED") == "1"
CHECKS_THREADS = os.environ.get("MPSIO_CHECKED") == "thread"
BUILD_FOLDER = "build/checked" if CHECKED else "build/threads" if CHECKS_THREADS else "build"
IS_X86_64 = sysconfig.get_platform().endswith(("x86_64", "amd64"))
REQUIREMENTS = (
    "error: mpsio needs a 64-bit, little-endian system and a C++17 compiler: "
    "GCC 9 or later, Clang, or Visual Studio 2019 or later. Set CXX to choose one."
)
# Intel's cores from Skylake to Cascade Lake decode a jump slowly when it touches a 32-byte boundary, which
# costs the parsers up to a tenth of their speed. Each of these options keeps jumps off those boundaries.
JUMP_ALIGNMENT = {
    "unix": ["-Wa,-mbranches-within-32B-boundaries", "-mbranches-within-32B-boundaries"],
    "mingw32": ["-Wa,-mbranches-within-32B-boundaries"],
    "msvc": ["/QIntel-jcc-erratum"],
}
# A module called avx2 is imported only on a processor that has these instructions.
GNU_AVX2 = ["-mavx2", "-mbmi", "-mbmi2", "-mpopcnt"]
AVX2 = {"unix": GNU_AVX2, "mingw32": GNU_AVX2, "msvc": ["/arch:AVX2"]}
DIRECTIVES = {
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
    "optimize.unpack_method_calls": False,  # it makes much code for a gain that no read shows
}

# setuptools gives C++ only the CXX variables, where people are used to setting CC and CFLAGS.
if "CFLAGS" in os.environ:
    os.environ.setdefault("CXXFLAGS", os.environ["CFLAGS"])
if "clang" in os.environ.get("CC", ""):
    os.environ.setdefault("CXX", "clang++".join(os.environ["CC"].rsplit("clang", 1)))
if sys.platform == "darwin":
    os.environ.setdefault("MACOSX_DEPLOYMENT_TARGET", "13.3")  # the first with std::to_chars for doubles


def flags(compiler_type: str) -> tuple[list[str], list[str]]:
    """For compiling, and for linking."""
    if compiler_type == "msvc":
        checks = ["/fsanitize=address", "/Zi"] if CHECKED else []
        return ["/std:c++17", "/O2", "/utf-8", "/EHsc", *checks], []  # workers catch std::bad_alloc
    common = ["-std=c++17", "-fno-strict-aliasing", "-fwrapv", "-ffp-contract=off", "-fvisibility=hidden"]
    threads = ["-pthread"]  # before glibc 2.34, threads are in a library of their own
    common += threads
    if compiler_type == "mingw32":  # GCC does not align the stack for AVX on Windows
        common.append("-Wa,-muse-unaligned-vector-move")
    if CHECKS_THREADS:
        return [*common, "-fsanitize=thread", "-O1", "-g1"], [*threads, "-fsanitize=thread"]
    if not CHECKED:
        return [*common, "-O2", "-g0", "-DNDEBUG"], [*threads, "-Wl,-x" if sys.platform == "darwin" else "-s"]
    # These checks need the sanitizer's C++ runtime, which a preloaded one may lack.
    unchecked = "vptr,function" if "clang" in os.environ.get("CXX", "") else "vptr"
    sanitize = ["-fsanitize=address,undefined", f"-fno-sanitize={unchecked}", "-fno-sanitize-recover=all"]
    debug = ["-O1", "-g1", "-fno-omit-frame-pointer", "-UNDEBUG", "-D_GLIBCXX_ASSERTIONS"]
    return [*common, *sanitize, *debug], [*threads, *sanitize]


class BuildCore(build_ext):
    """Translates and compiles each module as one job, on every core. The C++ stays under build/."""

    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or os.cpu_count()
        self.force = self.force or CHECKED or CHECKS_THREADS  # no timestamp shows a change of compiler

    def build_extensions(self) -> None:
        if not getattr(self.compiler, "initialized", True):
            self.compiler.initialize()  # MSVC, before the threads can race to do it
        if not self.can_compile():
            sys.exit(REQUIREMENTS)  # one line, where every module would otherwise fail with pages of errors
        self.alignment_options = self.jump_alignment()
        self.avx2_options = self.avx2()
        super().build_extensions()

    def can_compile(self, *more_options: str) -> bool:
        """Whether the compiler meets mpsio's requirements, and takes these options."""
        options, _ = flags(self.compiler.compiler_type)
        with tempfile.TemporaryDirectory() as folder:
            probe = Path(folder, "requirements.cpp")
            probe.write_text('#include "requirements.h"\n')
            try:
                self.compiler.compile(
                    [str(probe)], folder, include_dirs=[str(NATIVE)], extra_postargs=[*options, *more_options]
                )
            except CompileError:
                return False
        return True

    def jump_alignment(self) -> list[str]:
        """The first of JUMP_ALIGNMENT's options that the compiler takes, in a build for x86-64 alone."""
        if IS_X86_64:
            for option in JUMP_ALIGNMENT.get(self.compiler.compiler_type, []):
                if self.can_compile(option):
                    return [option]
        return []

    def avx2(self) -> list[str]:
        """The options for AVX2, in a build for x86-64 alone. Without them, the module is like any other."""
        options = AVX2.get(self.compiler.compiler_type, [])
        return options if IS_X86_64 and self.can_compile(*options) else []

    def build_extension(self, extension: Extension) -> None:
        (source,) = extension.sources
        generated = Path(self.build_temp, extension.name + ".cpp")
        if self.force or newer_group([source, *extension.depends], generated):
            generated.parent.mkdir(parents=True, exist_ok=True)
            directives = ",".join(f"{name}={value}" for name, value in DIRECTIVES.items())
            options = ["-3", "--cplus", "-X", directives, "-I", "src", "-o", str(generated)]
            subprocess.run([sys.executable, "-m", "cython", *options, source], check=True)
        translated = copy.copy(extension)
        translated.sources = [str(generated)]
        translated.extra_compile_args, translated.extra_link_args = flags(self.compiler.compiler_type)
        translated.extra_compile_args += self.alignment_options
        if extension.name.endswith(".avx2"):
            translated.extra_compile_args += self.avx2_options
        super().build_extension(translated)


def dependencies(source: Path, found: set[Path]) -> set[Path]:
    """The files that a source includes or cimports, at any depth. A change in one of them rebuilds it."""
    source = Path(os.path.normpath(source))
    if source.is_file() and source not in found:
        found.add(source)
        text = source.read_text(encoding="utf-8")
        for module in re.findall(r"^from (mpsio\S+) cimport", text, re.MULTILINE):
            dependencies(SOURCES.joinpath(*module.split(".")).with_suffix(".pxd"), found)
        for name in re.findall(r'^(?:#?include|cdef extern from) "(.+?)"', text, re.MULTILINE):
            dependencies(source.parent / name, found)
            dependencies(NATIVE / name, found)
    return found


def extension_for(source: Path) -> Extension:
    needed = dependencies(source, dependencies(source.with_suffix(".pxd"), set()))
    return Extension(
        ".".join(source.relative_to(SOURCES).with_suffix("").parts),
        [source.as_posix()],
        depends=[*sorted(path.as_posix() for path in needed), "setup.py"],
        include_dirs=[NATIVE.as_posix()],
        define_macros=[("MPSIO_CHECKED", None)] if CHECKED else [],
        language="c++",
    )


def source_size(extension: Extension) -> int:
    return sum(map(os.path.getsize, extension.depends))


setup(
    # The largest module starts first, so that the others are built beside it.
    ext_modules=sorted(map(extension_for, sorted(SOURCES.rglob("*.pyx"))), key=source_size, reverse=True),
    cmdclass={"build_ext": BuildCore},
    options={"build": {"build_base": BUILD_FOLDER}},
)
