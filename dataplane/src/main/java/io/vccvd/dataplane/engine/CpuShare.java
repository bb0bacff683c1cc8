package io.vccvd.dataplane.engine;

/** An account of CPU time: a share of each moment is paid in, and what is used is taken out. All is in nanoseconds. */
final class CpuShare {
    private final long mostCredit;
    private final long mostDebt;
    private long credit;
    private long paidUntil;

    /** The debt is limited so that time in which the whole process stood still is not paid for afterwards. */
    CpuShare(long mostCredit, long mostDebt, long now) {
        this.mostCredit = mostCredit;
        this.mostDebt = mostDebt;
        credit = mostCredit;
        paidUntil = now;
    }

    /** Books what was used since the last call, and returns the credit that is left. */
    long spend(long used, long now, double share) {
        credit = Math.clamp(credit + (long) ((now - paidUntil) * share) - used, -mostDebt, mostCredit);
        paidUntil = now;
        return credit;
    }
}
