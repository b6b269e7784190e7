import signal

# A shell's background job starts with interrupts ignored, and some tests send one.
signal.signal(signal.SIGINT, signal.default_int_handler)
