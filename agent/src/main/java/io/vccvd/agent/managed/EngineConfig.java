package io.vccvd.agent.managed;

import static java.util.Objects.requireNonNull;

import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.ValueType;
import java.net.InetAddress;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns entries of vccvd-pseudowire into what the engine takes. */
final class EngineConfig {
    private static final ValueType.Enumeration PW_TYPES = (ValueType.Enumeration)
            Schema.get().node("pseudowires/pseudowire/pw-type").type();

    private EngineConfig() {}

    static TunnelConfig tunnel(Container entry) {
        Container udp = entry.child("mpls-udp");
        return new TunnelConfig(
                entry.text("name"),
                InetAddress.ofLiteral(entry.text("local-address")),
                InetAddress.ofLiteral(entry.text("remote-address")),
                new Transport.MplsUdp(
                        udp.integer("local-port"),
                        udp.integer("remote-port"),
                        udp.values("out-label").stream().map(Integer::valueOf).toList(),
                        udp.optional("in-label").stream()
                                .mapToInt(Integer::parseInt)
                                .findAny()));
    }

    static PseudowireConfig pseudowire(Container entry) {
        Setup setup =
                new Setup.StaticMpls(entry.integer("static-mpls/in-label"), entry.integer("static-mpls/out-label"));
        Container bfd = entry.child("vccv/bfd");
        return PseudowireConfig.builder(entry.text("name"), entry.text("tunnel"), entry.number("pw-id"), setup)
                .pwType(requireNonNull(PW_TYPES.values().get(entry.text("pw-type"))))
                .enabled(entry.flag("enabled"))
                .controlWord(entry.flag("control-word"))
                .capabilities(capabilities(entry.child("vccv"), entry.flag("control-word")))
                .legacyChannelType(entry.flag("vccv/legacy-channel-type"))
                .bfd(new BfdParameters(
                        bfd.number("desired-min-tx-interval"),
                        bfd.number("required-min-rx-interval"),
                        bfd.integer("local-multiplier"),
                        bfd.flag("admin-down")))
                .ttlCheck(bfd.flag("ttl-check"))
                .build();
    }

    private static Capabilities capabilities(Container vccv, boolean controlWord) {
        if (!vccv.flag("enabled")) {
            return Capabilities.NONE;
        }
        return Capabilities.of(
                vccv.optional("cc-types")
                        .map(names -> Names.parseBits(CcType.class, names))
                        .orElseGet(() -> Stream.of(CcType.values())
                                .filter(type -> type.appliesWith(controlWord))
                                .collect(Collectors.toSet())),
                vccv.optional("cv-types")
                        .map(names -> Names.parseBits(CvType.class, names))
                        .orElse(Set.of(CvType.ICMP_PING, CvType.LSP_PING)));
    }
}
