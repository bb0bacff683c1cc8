package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.bfd.BfdAuthentication;
import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.bfd.SbfdConfig;
import io.vccvd.dataplane.measure.MeasurementConfig;
import io.vccvd.dataplane.vccv.Capabilities;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;

/**
 * One pseudowire, as configured. Make it with {@link #builder}.
 *
 * @param tunnel the name of its {@link TunnelConfig}
 * @param pwType a code of RFC 4446 §3.2
 * @param mtu the largest payload of a frame, after its Ethernet header and VLAN tags
 * @param bandwidth in bits a second; pings stay under 5 % of it
 * @param controlWord on L2TPv3, whether there is an L2-specific sublayer
 * @param statusRefresh if present, faults are sent in the messages of RFC 6478, repeated this many seconds apart
 * @param capabilities what this end advertises
 * @param legacyChannelType whether IP travels on channel type 0
 * @param ttlCheck whether BFD in IP must arrive with a TTL of 255
 * @param stopOnFailure whether frames stop while BFD is not Up
 * @param measurement present if it answers, or sends, the queries of RFC 6374
 * @param sbfd present if it takes part in Seamless BFD; without it, those two bits of the capabilities select nothing
 * @param outerVlan the VLAN ID of an 802.1ad tag that chooses the circuit, alone or above the circuit's own VLAN
 */
public record PseudowireConfig(
        String name,
        String tunnel,
        long pwId,
        int pwType,
        boolean enabled,
        int mtu,
        OptionalLong bandwidth,
        boolean controlWord,
        Setup setup,
        Optional<Identity> identity,
        Optional<CircuitConfig> circuit,
        OptionalInt statusRefresh,
        Capabilities capabilities,
        boolean legacyChannelType,
        Optional<PeriodicPing> periodicPing,
        BfdParameters bfd,
        Optional<BfdAuthentication> authentication,
        boolean ttlCheck,
        boolean stopOnFailure,
        Interworking interworking,
        Optional<MeasurementConfig> measurement,
        Optional<SbfdConfig> sbfd,
        LoadBalancing loadBalancing,
        OptionalInt outerVlan) {

    public static final int ETHERNET_TAGGED = 4;
    public static final int ETHERNET = 5;

    /** The cell and TDM types. */
    private static final Set<Integer> WITHOUT_MTU = Set.of(3, 9, 10, 12, 13, 16, 17, 18, 19, 20, 21, 22, 23, 24);

    public PseudowireConfig {
        if (circuit.isPresent() && pwType != ETHERNET && pwType != ETHERNET_TAGGED) {
            throw new IllegalArgumentException(
                    "pseudowire \"" + name + "\": only an Ethernet pseudowire can have a circuit");
        }
        if (outerVlan.isPresent() && (circuit.isEmpty() || outerVlan.getAsInt() < 1 || outerVlan.getAsInt() > 4094)) {
            throw new IllegalArgumentException(
                    "pseudowire \"" + name + "\": an outer VLAN ID is 1 to 4094, and needs a circuit");
        }
        loadBalancing.check(name, setup, interworking);
    }

    /** Without measurement, load balancing or an outer VLAN. */
    public PseudowireConfig(
            String name,
            String tunnel,
            long pwId,
            int pwType,
            boolean enabled,
            int mtu,
            OptionalLong bandwidth,
            boolean controlWord,
            Setup setup,
            Optional<Identity> identity,
            Optional<CircuitConfig> circuit,
            OptionalInt statusRefresh,
            Capabilities capabilities,
            boolean legacyChannelType,
            Optional<PeriodicPing> periodicPing,
            BfdParameters bfd,
            Optional<BfdAuthentication> authentication,
            boolean ttlCheck,
            boolean stopOnFailure,
            Interworking interworking) {
        this(
                name,
                tunnel,
                pwId,
                pwType,
                enabled,
                mtu,
                bandwidth,
                controlWord,
                setup,
                identity,
                circuit,
                statusRefresh,
                capabilities,
                legacyChannelType,
                periodicPing,
                bfd,
                authentication,
                ttlCheck,
                stopOnFailure,
                interworking,
                Optional.empty(),
                Optional.empty(),
                LoadBalancing.DEFAULT,
                OptionalInt.empty());
    }

    /** With the default settings for interworking. */
    public PseudowireConfig(
            String name,
            String tunnel,
            long pwId,
            int pwType,
            boolean enabled,
            int mtu,
            OptionalLong bandwidth,
            boolean controlWord,
            Setup setup,
            Optional<Identity> identity,
            Optional<CircuitConfig> circuit,
            OptionalInt statusRefresh,
            Capabilities capabilities,
            boolean legacyChannelType,
            Optional<PeriodicPing> periodicPing,
            BfdParameters bfd,
            Optional<BfdAuthentication> authentication,
            boolean ttlCheck,
            boolean stopOnFailure) {
        this(
                name,
                tunnel,
                pwId,
                pwType,
                enabled,
                mtu,
                bandwidth,
                controlWord,
                setup,
                identity,
                circuit,
                statusRefresh,
                capabilities,
                legacyChannelType,
                periodicPing,
                bfd,
                authentication,
                ttlCheck,
                stopOnFailure,
                Interworking.DEFAULT);
    }

    /** The discriminator for which it reflects Seamless BFD, or 0. */
    public int reflectorDiscriminator() {
        return sbfd.map(SbfdConfig::localDiscriminator).orElse(0);
    }

    /** The MTU to signal and to compare with the peer's. A type that carries no packets has none. */
    public OptionalInt signalledMtu() {
        return WITHOUT_MTU.contains(pwType) ? OptionalInt.empty() : OptionalInt.of(mtu);
    }

    /** Starts with an enabled Ethernet pseudowire that has a control word, no circuit and no VCCV. */
    public static Builder builder(String name, String tunnel, long pwId, Setup setup) {
        return new Builder(name, tunnel, pwId, setup);
    }

    /** Collects the optional settings. */
    public static final class Builder {
        private final String name;
        private final String tunnel;
        private final long pwId;
        private final Setup setup;
        private int pwType = ETHERNET;
        private boolean enabled = true;
        private int mtu = 1500;
        private OptionalLong bandwidth = OptionalLong.empty();
        private boolean controlWord = true;
        private Optional<Identity> identity = Optional.empty();
        private Optional<CircuitConfig> circuit = Optional.empty();
        private OptionalInt statusRefresh = OptionalInt.empty();
        private Capabilities capabilities = Capabilities.NONE;
        private boolean legacyChannelType;
        private Optional<PeriodicPing> periodicPing = Optional.empty();
        private BfdParameters bfd = BfdParameters.DEFAULT;
        private Optional<BfdAuthentication> authentication = Optional.empty();
        private boolean ttlCheck = true;
        private boolean stopOnFailure;
        private Interworking interworking = Interworking.DEFAULT;
        private Optional<MeasurementConfig> measurement = Optional.empty();
        private Optional<SbfdConfig> sbfd = Optional.empty();
        private LoadBalancing loadBalancing = LoadBalancing.DEFAULT;
        private OptionalInt outerVlan = OptionalInt.empty();

        private Builder(String name, String tunnel, long pwId, Setup setup) {
            this.name = name;
            this.tunnel = tunnel;
            this.pwId = pwId;
            this.setup = setup;
        }

        public Builder pwType(int value) {
            pwType = value;
            return this;
        }

        public Builder enabled(boolean value) {
            enabled = value;
            return this;
        }

        public Builder mtu(int value) {
            mtu = value;
            return this;
        }

        public Builder bandwidth(long value) {
            bandwidth = OptionalLong.of(value);
            return this;
        }

        public Builder controlWord(boolean value) {
            controlWord = value;
            return this;
        }

        public Builder identity(Identity value) {
            identity = Optional.of(value);
            return this;
        }

        public Builder circuit(CircuitConfig value) {
            circuit = Optional.of(value);
            return this;
        }

        public Builder outerVlan(int value) {
            outerVlan = OptionalInt.of(value);
            return this;
        }

        public Builder loadBalancing(LoadBalancing value) {
            loadBalancing = value;
            return this;
        }

        public Builder statusRefresh(int value) {
            statusRefresh = OptionalInt.of(value);
            return this;
        }

        public Builder capabilities(Capabilities value) {
            capabilities = value;
            return this;
        }

        public Builder legacyChannelType(boolean value) {
            legacyChannelType = value;
            return this;
        }

        public Builder periodicPing(PeriodicPing value) {
            periodicPing = Optional.of(value);
            return this;
        }

        public Builder bfd(BfdParameters value) {
            bfd = value;
            return this;
        }

        public Builder authentication(BfdAuthentication value) {
            authentication = Optional.of(value);
            return this;
        }

        public Builder ttlCheck(boolean value) {
            ttlCheck = value;
            return this;
        }

        public Builder stopOnFailure(boolean value) {
            stopOnFailure = value;
            return this;
        }

        public Builder interworking(Interworking value) {
            interworking = value;
            return this;
        }

        public Builder measurement(MeasurementConfig value) {
            measurement = Optional.of(value);
            return this;
        }

        public Builder sbfd(SbfdConfig value) {
            sbfd = Optional.of(value);
            return this;
        }

        public PseudowireConfig build() {
            return new PseudowireConfig(
                    name,
                    tunnel,
                    pwId,
                    pwType,
                    enabled,
                    mtu,
                    bandwidth,
                    controlWord,
                    setup,
                    identity,
                    circuit,
                    statusRefresh,
                    capabilities,
                    legacyChannelType,
                    periodicPing,
                    bfd,
                    authentication,
                    ttlCheck,
                    stopOnFailure,
                    interworking,
                    measurement,
                    sbfd,
                    loadBalancing,
                    outerVlan);
        }
    }
}
