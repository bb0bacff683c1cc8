package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.bfd.MepId;
import io.vccvd.dataplane.forward.PwHeader;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.Selection;
import io.vccvd.dataplane.vccv.channel.ChannelSettings;
import io.vccvd.dataplane.vccv.channel.ChannelTerms;
import java.util.Optional;
import java.util.OptionalInt;

/** Tells a control channel what it needs to know of a pseudowire's configuration and terms. */
final class ChannelConfig {
    private ChannelConfig() {}

    static ChannelTerms terms(
            PseudowireConfig config,
            Tunnel tunnel,
            Optional<Terms> terms,
            Selection selection,
            Optional<PwHeader> header,
            PwFecs names) {
        return new ChannelTerms(
                tunnel.local(),
                tunnel.remote(),
                config.setup().isMpls(),
                header,
                terms.map(agreed -> agreed.numbers().inbound()).orElse(0),
                terms.map(Terms::receivesControlWord).orElse(config.controlWord()),
                terms.map(Terms::sent).orElse(config.capabilities()),
                terms.map(Terms::received).orElse(Capabilities.NONE),
                selection,
                config.legacyChannelType(),
                hasStatusMessages(config),
                names,
                config.sbfd()
                        .map(own -> own.learning(terms.map(Terms::peerReflector).orElse(0))),
                config.identity().flatMap(ChannelConfig::mepIds),
                tunnel.outOfBand());
    }

    static ChannelSettings settings(PseudowireConfig config) {
        return new ChannelSettings(
                config.enabled(),
                config.bfd(),
                config.authentication(),
                config.ttlCheck(),
                config.periodicPing()
                        .map(ping ->
                                new ChannelSettings.Monitoring(ping.interval(), ping.timeout(), ping.lossThreshold())),
                hasStatusMessages(config) ? config.statusRefresh() : OptionalInt.empty(),
                config.measurement());
    }

    /** LDP carries the status of the pseudowires that it signals, and L2TPv3 has no such messages (RFC 6478 §4). */
    private static boolean hasStatusMessages(PseudowireConfig config) {
        return config.setup() instanceof Setup.StaticMpls;
    }

    private static Optional<ChannelTerms.MepIds> mepIds(Identity identity) {
        return identity instanceof Identity.MplsTp ends && ends.proactive()
                ? Optional.of(new ChannelTerms.MepIds(
                        MepId.ofPseudowire(ends.localNode(), ends.localCircuit(), ends.service()),
                        MepId.ofPseudowire(ends.remoteNode(), ends.remoteCircuit(), ends.service())))
                : Optional.empty();
    }
}
