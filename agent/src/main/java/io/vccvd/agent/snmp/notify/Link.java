package io.vccvd.agent.snmp.notify;

import java.io.IOException;

/** The way to one target. It never waits, and it repeats nothing by itself. */
interface Link extends AutoCloseable {
    /** Hears what the target answers to informs, on any thread. */
    interface Listener {
        void acknowledged(int requestId);

        /** The target's engine ID or time is new, so it cannot have taken the informs that are under way. */
        void synchronised();

        /** The target has said why it does not take informs. */
        void refused(String why);
    }

    interface Opener {
        Link open(Target target, Listener listener);
    }

    /**
     * Sends one copy of a notification.
     *
     * @param retry whether an earlier copy, or an earlier inform, went unanswered
     * @return false if the socket's buffer is full
     * @throws IOException if it cannot leave this host
     */
    boolean send(int requestId, Notification notification, boolean retry) throws IOException;

    @Override
    void close();
}
