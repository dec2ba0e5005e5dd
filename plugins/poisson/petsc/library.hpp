/// PETSc's start-up, errors, handles and options, in a form that the rest of the program does not notice.
#pragma once

#include <petscksp.h>

#include <string>
#include <vector>

namespace meniscus::petsc {

/// Starts PETSc if nobody has, and then ends it when the program exits. It leaves the signal handlers alone.
void start(MPI_Comm communicator);

/// Throws RunError, with PETSc's message, unless a call has succeeded.
void check(PetscErrorCode code);

/// Owns a PETSc object.
template <class Handle, PetscErrorCode (*Destroy)(Handle*)>
class Owner {
public:
    Owner() = default;
    Owner(const Owner&) = delete;
    Owner& operator=(const Owner&) = delete;
    ~Owner() { Destroy(&handle_); }

    operator Handle() const { return handle_; } // NOLINT(google-explicit-constructor): it stands for the handle.

    /// For the call that creates the object. Destroys the one before.
    [[nodiscard]] Handle* receive() {
        Destroy(&handle_);
        return &handle_;
    }

private:
    Handle handle_ = nullptr;
};

/// A database of options of its own, so that neither PETSC_OPTIONS nor another stage changes a solve.
class Options {
public:
    /// Of two values for one option, the later wins.
    explicit Options(const std::string& text);

    /// The options that nothing has asked for.
    [[nodiscard]] std::vector<std::string> unused() const;

    /// While one exists, PETSc reads these options in place of its global ones.
    class InForce {
    public:
        explicit InForce(const Options& options) { check(PetscOptionsPush(options.database_)); }
        InForce(const InForce&) = delete;
        InForce& operator=(const InForce&) = delete;
        ~InForce() { PetscOptionsPop(); }
    };

private:
    Owner<PetscOptions, PetscOptionsDestroy> database_;
};

} // namespace meniscus::petsc
