package io.vccvd.tests.benchmark;

/** What BFD cost one daemon, how often sessions failed, and how often an engine was paused for 50 ms or more. */
record BfdFigures(double cores, long flaps, long pauses) {
    @Override
    public String toString() {
        return "%.3f core, %,d flaps".formatted(cores, flaps) + (pauses == 0 ? "" : ", paused %,d ×".formatted(pauses));
    }
}
