! A random field on a lattice. It prints what `leapstream gen -g pcg64 --seed 3 -d lognormal:sigma=0.5 -n 240` does.
program lattice
  use, intrinsic :: iso_fortran_env, only: error_unit, real64
  use leapstream
  implicit none
  type(leapstream_stream) :: stream
  real(real64) :: density(4, 5, 12)
  integer :: atoms(4, 5, 12)

  call stream%new("pcg64", 3)
  call stream%fill("lognormal:sigma=0.5", density)
  print "(es25.17e3)", density

  ! Each cell has its own mean, which stands for the question mark.
  call stream%fill("poisson:lambda=?", atoms, reshape(density, [size(density)]))
  write (error_unit, "(i0, a)") sum(atoms), " atoms"
  call stream%free()
end program
