package io.vccvd.agent.netconf;

import io.vccvd.agent.managed.state.CanonicalForm;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.apache.sshd.common.SshConstants;
import org.apache.sshd.common.io.IoSession;
import org.apache.sshd.common.io.IoWriteFuture;
import org.apache.sshd.common.util.Readable;
import org.apache.sshd.common.util.buffer.Buffer;
import org.apache.sshd.common.util.threads.ThreadUtils;
import org.apache.sshd.server.ServerFactoryManager;
import org.apache.sshd.server.session.ServerSessionImpl;

/** An SSH connection that holds little memory, whatever its client sends or leaves unread. The library sets no limit. */
final class SshConnection extends ServerSessionImpl {
    private static final Logger LOG = LogManager.getLogger(SshConnection.class);

    /** Enough for a key exchange and ten attempts with the longest keys. */
    private static final int MAX_BYTES_BEFORE_LOGIN = 96 << 10;

    /** RFC 4253 §6.1 asks for 35,000, and some clients send twice what a channel allows. */
    private static final int MAX_PACKET_BYTES = 80 << 10;

    /** A session waits while this much is on its way to the socket. */
    private static final int WAIT_AT_BYTES = 64 << 10;

    /** The library's own answers cannot wait, so a client that asks for them and does not read them is dropped. */
    private static final int MAX_UNSENT_BYTES = 256 << 10;

    /** What the library keeps for a packet, besides its bytes. */
    private static final int PACKET_OVERHEAD = 256;

    final Set<SshChannel> channels = ConcurrentHashMap.newKeySet();

    /** When it was opened, or last had a channel. */
    volatile long lastUsed;

    /** The hash of the password that it logged in with, if it used one. */
    volatile Optional<String> password = Optional.empty();

    private final Object unsentLock = new Object();
    private long unsent;
    private long bytesBeforeLogin;

    SshConnection(ServerFactoryManager server, IoSession socket, long now) throws Exception {
        super(server, socket);
        lastUsed = now;
    }

    boolean isCallHome() {
        return getIoSession().getAcceptanceAddress() == null;
    }

    /** Closes it at once, and says why in the log. */
    void drop(String reason) {
        if (!isClosed()) {
            LOG.info("closed an SSH connection with {}: {}", CanonicalForm.of(Logins.hostOf(this)), reason);
            close(true);
        }
    }

    @Override
    public void messageReceived(Readable bytes) throws Exception {
        bytesBeforeLogin += isAuthenticated() ? 0 : bytes.available();
        if (bytesBeforeLogin > MAX_BYTES_BEFORE_LOGIN) {
            drop("it sent more than " + MAX_BYTES_BEFORE_LOGIN + " bytes without logging in");
            return;
        }
        super.messageReceived(bytes);
        if (decoderBuffer.available() > MAX_PACKET_BYTES) {
            drop("it sent a packet of more than " + MAX_PACKET_BYTES + " bytes");
        }
    }

    @Override
    public IoWriteFuture writePacket(Buffer packet) throws IOException {
        long bytes = (long) packet.array().length + PACKET_OVERHEAD;
        boolean mayWait =
                packet.rawByte(packet.rpos()) == SshConstants.SSH_MSG_CHANNEL_DATA && !ThreadUtils.isInternalThread();
        if (!enqueue(bytes, mayWait)) {
            drop("it does not read what it asks for");
            throw new IOException("the client does not read");
        }
        return super.writePacket(packet).addListener(_ -> sent(bytes));
    }

    private boolean enqueue(long bytes, boolean mayWait) throws InterruptedIOException {
        synchronized (unsentLock) {
            try {
                while (mayWait && unsent >= WAIT_AT_BYTES && !isClosing()) {
                    unsentLock.wait();
                }
            } catch (InterruptedException _) {
                Thread.currentThread().interrupt();
                throw new InterruptedIOException();
            }
            unsent += bytes;
            return unsent <= MAX_UNSENT_BYTES || isClosing();
        }
    }

    private void sent(long bytes) {
        synchronized (unsentLock) {
            unsent -= bytes;
            unsentLock.notifyAll();
        }
    }

    @Override
    protected void preClose() {
        super.preClose();
        sent(0);
    }
}
