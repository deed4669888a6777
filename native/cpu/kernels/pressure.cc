#include "cpu/kernels/entry_points.h"
#include "cpu/pressure/project.h"

namespace solenoid::SOLENOID_ISA {

template <class T>
std::vector<Outcome> EntryPoints<T>::solve(const SolveArgs<T>& args) {
  return (args.system.box.dims == 2 ? solve_batch<T, 2> : solve_batch<T, 3>)(args);
}

template <class T>
std::vector<Outcome> EntryPoints<T>::project(const ProjectArgs<T>& args) {
  return (args.system.box.dims == 2 ? project_batch<T, 2> : project_batch<T, 3>)(args);
}

template struct EntryPoints<float>;
template struct EntryPoints<double>;

}  // namespace solenoid::SOLENOID_ISA
