! The Fortran module.
program interface
  use, intrinsic :: iso_fortran_env, only: int64, real32, real64
  use leapstream
  implicit none

  call any_rank_and_stride_gives_one_fill()
  call items_get_columns()
  call a_stat_takes_the_error()

contains

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (holds) return
    print *, what, " does not hold"
    error stop 1
  end subroutine

  subroutine any_rank_and_stride_gives_one_fill()
    type(leapstream_stream) :: stream, copy, loaded
    type(leapstream_distribution) :: normal
    real(real32) :: whole(20), one, deep(1, 2, 1, 1, 1, 1, 1, 2), gaps(10), none(0)
    integer(int64) :: output
    character(:), allocatable :: saved
    character(40) :: padded = "normal:sd=2"
    call stream%new("mt19937", 5489_int64)
    call stream%split(0, copy)
    call stream%fill(padded, whole)
    call normal%parse("normal:sd=?", [2.0_real64])
    call copy%skip(normal, 10, one)
    call copy%fill(normal, one)
    call copy%save(saved)
    call loaded%load(saved)
    call loaded%set_threads(2)
    call loaded%fill(normal, none)
    call loaded%fill(normal, deep)
    gaps = 0
    call loaded%fill(normal, gaps(1::2))
    call expect(all(abs([one, deep, gaps(1::2)] - whole(11:)) <= 0) .and. all(abs(gaps(2::2)) <= 0), "the fill in pieces")
    ! Output 10,000, from the C++ standard, [rand.predef].
    call stream%jump(9999 - 20)
    call stream%fill("raw", output)
    call expect(output == 4123659995_int64, "the published output")
    call normal%free()
    call loaded%free()
    call copy%free()
    call stream%free()
  end subroutine

  subroutine items_get_columns()
    type(leapstream_stream) :: root, stream
    integer :: all_counts(3, 2), second(3)
    call root%from_state("philox4x32", [integer(int64) :: 1, 2, 0, 0, 0, 0])
    call root%child(4, stream)
    call stream%fill("poisson:lambda=?", all_counts, [1.0_real64, 5000.0_real64], items=[9_int64, 2_int64], step=7)
    call stream%fill("poisson:lambda=5000", second, items=[2_int64], step=7)
    call expect(all(all_counts(:, 2) == second) .and. all(all_counts(:, 1) < 20), "the items' columns")
    call stream%free()
    call root%free()
  end subroutine

  subroutine a_stat_takes_the_error()
    type(leapstream_stream) :: stream
    real(real64) :: x(3)
    integer :: stat
    call stream%fill("normal", x, stat=stat)
    call expect(stat == 1 .and. leapstream_error() == "stream is null", "the error of a stream that was never made")
    call stream%new("ars5", 1, stat)
    call expect(stat == 0, "a stat of 0")
    call stream%fill("normal:sd=?", x, [1.0_real64, 1.0_real64, -1.0_real64], stat=stat)
    call expect(stat == 3 .and. index(leapstream_error(), "sd") > 0, "the error of a parameter")
    call stream%free()
  end subroutine
end program
