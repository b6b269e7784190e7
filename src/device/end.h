
#if defined(__cplusplus) && defined(__GNUC__) && !defined(__CUDACC__)
#pragma GCC diagnostic pop
#endif
#if defined(LEAPSTREAM_INNER_PUSHED)
#pragma float_control(pop)
#endif
#endif
