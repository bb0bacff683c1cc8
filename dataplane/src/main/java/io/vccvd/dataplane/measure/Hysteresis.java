package io.vccvd.dataplane.measure;

/** A verdict that changes only after several findings in a row against it. */
final class Hysteresis {
    private final int toRaise;
    private final int toClear;
    private boolean raised;
    private int against;

    Hysteresis(int toRaise, int toClear) {
        this.toRaise = toRaise;
        this.toClear = toClear;
    }

    void take(boolean over) {
        against = over == raised ? 0 : against + 1;
        if (against == (raised ? toClear : toRaise)) {
            raised = over;
            against = 0;
        }
    }

    boolean isRaised() {
        return raised;
    }

    void clear() {
        raised = false;
        against = 0;
    }
}
