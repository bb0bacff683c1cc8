package io.vccvd.agent.managed.state;

import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.pw.PseudowireStatus;
import java.util.HexFormat;
import java.util.Optional;

/**
 * A pseudowire or its attachment circuit, as an interface at one moment. What one receives, the other sends.
 *
 * @param circuit whether this is the circuit, which {@code status} then has
 */
public record ManagedInterface(ManagedPseudowire pseudowire, PseudowireStatus status, boolean circuit) {
    /** The kinds of interface, with their IANA names and numbers. */
    public enum Type {
        PSEUDOWIRE("ifPwType", 246),
        ETHERNET("ethernetCsmacd", 6),
        VLAN("l2vlan", 135);

        final String ianaName;
        private final int number;

        Type(String ianaName, int number) {
            this.ianaName = ianaName;
            this.number = number;
        }

        public int number() {
            return number;
        }
    }

    /** The counters of one direction. */
    public record Flow(long octets, long unicast, long multicast, long broadcast, long errors) {}

    public int index() {
        return pseudowire.ifIndex() + (circuit ? 1 : 0);
    }

    public String name() {
        return status.config()
                .circuit()
                .filter(_ -> circuit)
                .map(config -> config.describe(status.config().outerVlan()).replace(" VLAN ", "."))
                .orElse(pseudowire.name());
    }

    public Type type() {
        return status.config()
                .circuit()
                .filter(_ -> circuit)
                .map(config ->
                        config.vlan().isPresent() || status.config().outerVlan().isPresent()
                                ? Type.VLAN
                                : Type.ETHERNET)
                .orElse(Type.PSEUDOWIRE);
    }

    public boolean enabled() {
        return hardware()
                .map(found -> found.state().enabled() || !found.state().present())
                .orElse(pseudowire.config().flag("enabled"));
    }

    public OperStatus operStatus() {
        return hardware().map(found -> OperStatus.of(found.state())).orElse(OperStatus.of(status));
    }

    public long changedAt() {
        return hardware().map(PseudowireStatus.CircuitStatus::changedAt).orElse(status.changedAt());
    }

    public int mtu() {
        return hardware()
                .map(found -> found.state().mtu())
                .orElse(status.config().mtu());
    }

    /** In bits a second, or 0 if the pseudowire has no bandwidth. */
    public long speed() {
        return status.config().bandwidth().orElse(0);
    }

    /** The MAC address, or no bytes. */
    public byte[] address() {
        return hardware()
                .filter(found -> found.state().present())
                .map(found -> HexFormat.of()
                        .parseHex(HexFormat.of().toHexDigits(found.state().mac(), 12)))
                .orElse(new byte[0]);
    }

    public Flow flow(boolean in) {
        return in == circuit
                ? flow(
                        Counter.BYTES_OUT,
                        Counter.PACKETS_OUT,
                        Counter.MULTICAST_OUT,
                        Counter.BROADCAST_OUT,
                        Counter.ERRORS_OUT)
                : flow(
                        Counter.BYTES_IN,
                        Counter.PACKETS_IN,
                        Counter.MULTICAST_IN,
                        Counter.BROADCAST_IN,
                        Counter.ERRORS_IN);
    }

    /** The parts are read before the whole, which the engine counts first, so that their difference is not negative. */
    private Flow flow(Counter bytes, Counter packets, Counter multicast, Counter broadcast, Counter errors) {
        long multicasts = pseudowire.count(multicast);
        long broadcasts = pseudowire.count(broadcast);
        return new Flow(
                pseudowire.count(bytes),
                pseudowire.count(packets) - multicasts - broadcasts,
                multicasts,
                broadcasts,
                pseudowire.count(errors));
    }

    private Optional<PseudowireStatus.CircuitStatus> hardware() {
        return status.circuit().filter(_ -> circuit);
    }
}
