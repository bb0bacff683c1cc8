package io.vccvd.agent;

import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.time.Clock;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.channels.DatagramChannel;
import java.nio.channels.NetworkChannel;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import java.time.Duration;
import java.util.Locale;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/**
 * Where one management protocol is to listen. A port that is in use or forbidden is the operator's mistake, and stops the
 * start. An address that the host does not have may yet come, by DHCP or with its link, so the agent runs and waits for it.
 */
final class ListeningAddress {
    /** Starts to serve, and returns the address, which has the real port if 0 was asked for. */
    interface Service {
        InetSocketAddress start() throws IOException;
    }

    private interface Opener {
        NetworkChannel open() throws IOException;
    }

    private static final Logger LOG = LogManager.getLogger(ListeningAddress.class);
    private static final Duration RETRY = Duration.ofSeconds(1);

    private final String protocol;
    private final InetSocketAddress address;
    private final Opener sockets;

    /** Why it is not listening, as last told; empty if nothing was. */
    private String told = "";

    private ListeningAddress(String protocol, InetSocketAddress address, Opener sockets) throws IOException {
        this.protocol = protocol;
        this.address = address;
        this.sockets = sockets;
        try {
            var _ = isFree();
        } catch (IOException e) {
            throw refusal(e);
        }
    }

    /** Finds a port in use now, before any packet is sent or anything is stored. */
    static ListeningAddress udp(String protocol, InetSocketAddress address) throws IOException {
        return new ListeningAddress(protocol, address, DatagramChannel::open);
    }

    /** Finds a port in use now, before any packet is sent or anything is stored. */
    static ListeningAddress tcp(String protocol, InetSocketAddress address) throws IOException {
        return new ListeningAddress(
                protocol,
                address,
                () -> ServerSocketChannel.open().setOption(StandardSocketOptions.SO_REUSEADDR, true));
    }

    /** Starts a service now or, with an alarm until then, when its address comes. Returns where it is or will be. */
    InetSocketAddress serve(Service service, Alarms alarms, Clock clock) throws IOException {
        try {
            if (isFree()) {
                return service.start();
            }
        } catch (IOException e) {
            throw refusal(e);
        }
        retry(service, alarms, clock);
        return address;
    }

    private void retry(Service service, Alarms alarms, Clock clock) {
        String cause = "the host does not have that address";
        try {
            if (isFree()) {
                LOG.info("listening for {} on {}", protocol, CanonicalForm.of(service.start()));
                alarms.set(Alarms.Type.NOT_LISTENING, protocol, Alarms.Severity.CLEARED, "listening");
                return;
            }
        } catch (IOException | RuntimeException e) {
            cause = String.valueOf(e.getMessage());
        }
        if (!cause.equals(told)) {
            told = cause;
            String text = "%s; it is tried every second, or choose another with --%s".formatted(cannot(cause), flag());
            LOG.warn("{}", text);
            alarms.set(Alarms.Type.NOT_LISTENING, protocol, Alarms.Severity.MINOR, text);
        }
        var _ = clock.after(RETRY, () -> retry(service, alarms, clock));
    }

    /** False if the host lacks the address, which shows in that no port of it can be had. Throws if only this one cannot. */
    private boolean isFree() throws IOException {
        try {
            bind(new InetSocketAddress(address.getAddress(), 0));
        } catch (IOException | UnsupportedAddressTypeException _) {
            return false;
        }
        bind(address);
        return true;
    }

    private void bind(InetSocketAddress place) throws IOException {
        try (NetworkChannel socket = sockets.open()) {
            socket.bind(place);
        }
    }

    private IOException refusal(IOException cause) {
        return new IOException(cannot(String.valueOf(cause.getMessage())) + "; choose another with --" + flag(), cause);
    }

    private String cannot(String cause) {
        return "cannot listen for %s on %s: %s".formatted(protocol, CanonicalForm.of(address), cause);
    }

    private String flag() {
        return protocol.toLowerCase(Locale.ROOT);
    }
}
