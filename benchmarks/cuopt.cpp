// A C interface to cuOpt's fast MPS parser, whose wheel has neither a header nor a Python binding for it.
// The declarations below name symbols that libcuopt_client.so 26.10 exports.

#include <cstdio>
#include <exception>
#include <string>
#include <vector>

namespace cuopt::mathematical_optimization::io {

template <class Index, class Real>
struct mps_data_model_t {
    // The real members are unknown, and fit in this room. A class with a destructor is built in place.
    alignas(64) char room[16384];
    ~mps_data_model_t() {}

    Index get_n_constraints() const;
    Index get_n_variables() const;
    Index get_nnz() const;
    const std::vector<Real>& get_constraint_matrix_values() const;
    const std::vector<Index>& get_constraint_matrix_indices() const;
    const std::vector<Index>& get_constraint_matrix_offsets() const;
    const std::vector<Real>& get_constraint_bounds() const;
    const std::vector<Real>& get_constraint_lower_bounds() const;
    const std::vector<Real>& get_constraint_upper_bounds() const;
    const std::vector<Real>& get_objective_coefficients() const;
    const std::vector<Real>& get_variable_lower_bounds() const;
    const std::vector<Real>& get_variable_upper_bounds() const;
    const std::vector<Real>& get_quadratic_objective_values() const;
    const std::vector<Index>& get_quadratic_objective_indices() const;
    const std::vector<Index>& get_quadratic_objective_offsets() const;
    const std::vector<char>& get_variable_types() const;
    const std::vector<char>& get_row_types() const;
    const std::vector<std::string>& get_variable_names() const;
    const std::vector<std::string>& get_row_names() const;
};

template <class Index, class Real>
mps_data_model_t<Index, Real> read_mps_fast_experimental(const std::string& path);

}  // namespace cuopt::mathematical_optimization::io

namespace io = cuopt::mathematical_optimization::io;
using Model = io::mps_data_model_t<int, double>;

template <class... Vectors>
static void release(const Vectors&... vectors) {
    (Vectors().swap(const_cast<Vectors&>(vectors)), ...);
}

// Returns the model and fills in its rows, columns and nonzeros, or returns null and fills in the message.
extern "C" Model* read_model(const char* path, int* sizes, char* message, int message_size) {
    try {
        Model* model = new Model(io::read_mps_fast_experimental<int, double>(path));
        sizes[0] = model->get_n_constraints();
        sizes[1] = model->get_n_variables();
        sizes[2] = model->get_nnz();
        return model;
    } catch (const std::exception& error) {
        std::snprintf(message, message_size, "%s", error.what());
        return nullptr;
    }
}

// The library exports no destructor, so the arrays are freed one by one. If they leaked, every later read
// would pay for fresh pages, which the other readers do not.
extern "C" void free_model(Model* model) {
    release(model->get_constraint_matrix_values(), model->get_constraint_matrix_indices(),
            model->get_constraint_matrix_offsets(), model->get_constraint_bounds(),
            model->get_constraint_lower_bounds(), model->get_constraint_upper_bounds(),
            model->get_objective_coefficients(), model->get_variable_lower_bounds(),
            model->get_variable_upper_bounds(), model->get_quadratic_objective_values(),
            model->get_quadratic_objective_indices(), model->get_quadratic_objective_offsets(),
            model->get_variable_types(), model->get_row_types(), model->get_variable_names(),
            model->get_row_names());
    delete model;
}
