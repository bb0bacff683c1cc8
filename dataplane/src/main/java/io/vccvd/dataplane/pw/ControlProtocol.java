package io.vccvd.dataplane.pw;

/** LDP or L2TP, as a pseudowire sees it. It answers through {@link Pseudowire#negotiated}, never from within a call. */
public interface ControlProtocol {
    /** The signalling of one pseudowire. */
    interface Signal {
        /** Its local faults may have changed. */
        void faultsChanged();

        /** Tells the peer that it is gone. */
        void close();
    }

    Signal open(Pseudowire pseudowire, Tunnel tunnel);

    /** Gives up a session ID that it chose, if it did, because the operator has given it to a static pseudowire. */
    default void vacate(int sessionId) {}
}
