package io.vccvd.agent.mib;

/** The values of RFC 2579's RowStatus and StorageType. */
final class RowStatus {
    static final int ACTIVE = 1;
    static final int NOT_IN_SERVICE = 2;
    static final int NOT_READY = 3;
    static final int CREATE_AND_GO = 4;
    static final int CREATE_AND_WAIT = 5;
    static final int DESTROY = 6;

    static final int VOLATILE = 2;
    static final int NON_VOLATILE = 3;

    private RowStatus() {}
}
