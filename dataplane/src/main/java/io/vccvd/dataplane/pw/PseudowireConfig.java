package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.vccv.Capabilities;

/**
 * One pseudowire, as configured. Make it with {@link #builder}.
 *
 * @param tunnel the name of its {@link TunnelConfig}
 * @param pwType a code of RFC 4446 §3.2
 * @param capabilities what this end advertises
 * @param legacyChannelType whether IP travels on channel type 0
 * @param ttlCheck whether BFD in IP must arrive with a TTL of 255
 */
public record PseudowireConfig(
        String name,
        String tunnel,
        long pwId,
        int pwType,
        boolean enabled,
        boolean controlWord,
        Setup setup,
        Capabilities capabilities,
        boolean legacyChannelType,
        BfdParameters bfd,
        boolean ttlCheck) {

    public static final int ETHERNET = 5;

    /** Starts with an enabled Ethernet pseudowire that has a control word and no VCCV. */
    public static Builder builder(String name, String tunnel, long pwId, Setup setup) {
        return new Builder(name, tunnel, pwId, setup);
    }

    /** Whether a running pseudowire can go from this configuration to the other without being set up again. */
    boolean isSameConnection(PseudowireConfig other) {
        return pwId == other.pwId
                && pwType == other.pwType
                && controlWord == other.controlWord
                && setup.equals(other.setup)
                && capabilities.equals(other.capabilities)
                && legacyChannelType == other.legacyChannelType;
    }

    /** Collects the optional settings. */
    public static final class Builder {
        private final String name;
        private final String tunnel;
        private final long pwId;
        private final Setup setup;
        private int pwType = ETHERNET;
        private boolean enabled = true;
        private boolean controlWord = true;
        private Capabilities capabilities = Capabilities.NONE;
        private boolean legacyChannelType;
        private BfdParameters bfd = BfdParameters.DEFAULT;
        private boolean ttlCheck = true;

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

        public Builder controlWord(boolean value) {
            controlWord = value;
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

        public Builder bfd(BfdParameters value) {
            bfd = value;
            return this;
        }

        public Builder ttlCheck(boolean value) {
            ttlCheck = value;
            return this;
        }

        public PseudowireConfig build() {
            return new PseudowireConfig(
                    name,
                    tunnel,
                    pwId,
                    pwType,
                    enabled,
                    controlWord,
                    setup,
                    capabilities,
                    legacyChannelType,
                    bfd,
                    ttlCheck);
        }
    }
}
