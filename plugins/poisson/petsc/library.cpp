#include "library.hpp"

#include "error_text.hpp"

#include <meniscus/error.hpp>

namespace meniscus::petsc {

namespace {

class Library {
public:
    explicit Library(MPI_Comm communicator) {
        PETSC_COMM_WORLD = communicator;
        check(PetscOptionsSetValue(nullptr, "-no_signal_handler", "true"));
        check(PetscOptionsSetValue(nullptr, "-skip_petscrc", "true"));
        check(PetscInitializeNoArguments());
        check(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
    }
    Library(const Library&) = delete;
    Library& operator=(const Library&) = delete;

    ~Library() {
        int mpi_has_ended = 0;
        MPI_Finalized(&mpi_has_ended);
        if (mpi_has_ended == 0) {
            PetscPopErrorHandler();
            PetscFinalize();
        }
    }
};

} // namespace

void start(MPI_Comm communicator) {
    if (PetscInitializeCalled == PETSC_FALSE) {
        static const Library library(communicator);
    }
}

void check(PetscErrorCode code) {
    if (code != 0) {
        throw RunError("PETSc: " + error_text(code, PetscErrorMessage));
    }
}

Options::Options(const std::string& text) {
    check(PetscOptionsCreate(database_.receive()));
    check(PetscOptionsInsertString(database_, text.c_str()));
}

std::vector<std::string> Options::unused() const {
    PetscInt count = 0;
    char** names = nullptr;
    char** values = nullptr;
    check(PetscOptionsLeftGet(database_, &count, &names, &values));
    std::vector<std::string> result(names, names + count);
    check(PetscOptionsLeftRestore(database_, &count, &names, &values));
    return result;
}

} // namespace meniscus::petsc
