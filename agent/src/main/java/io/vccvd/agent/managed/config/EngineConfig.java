package io.vccvd.agent.managed.config;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.vccvd.agent.managed.measure.MeasurementSettings;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.store.Identifiers;
import io.vccvd.dataplane.bfd.BfdAuthentication;
import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.bfd.SbfdConfig;
import io.vccvd.dataplane.pw.CircuitConfig;
import io.vccvd.dataplane.pw.ControlSettings;
import io.vccvd.dataplane.pw.Identity;
import io.vccvd.dataplane.pw.Interworking;
import io.vccvd.dataplane.pw.PeriodicPing;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Identifier;
import io.vccvd.dataplane.wire.NodeId;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.ValueType;
import java.net.InetAddress;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns entries of vccvd-pseudowire into what the engine takes. */
public final class EngineConfig {
    private static final ValueType.Enumeration PW_TYPES = (ValueType.Enumeration)
            Schema.get().node("pseudowires/pseudowire/pw-type").type();

    private EngineConfig() {}

    static TunnelConfig tunnel(Container entry) {
        return new TunnelConfig(
                entry.text("name"),
                InetAddress.ofLiteral(entry.text("local-address")),
                InetAddress.ofLiteral(entry.text("remote-address")),
                transport(entry),
                present(entry, "l2tpv3-udp")
                        .or(() -> present(entry, "l2tpv3-ip"))
                        .map(l2tp -> control(l2tp.child("control")))
                        .orElse(ControlSettings.DEFAULT));
    }

    private static ControlSettings control(Container control) {
        return new ControlSettings(
                control.optional("secret"),
                control.text("digest").equals("sha1"),
                control.flag("hide-avps"),
                Duration.ofSeconds(control.number("hello-interval")));
    }

    public static boolean isEnabled(Container pseudowire) {
        return pseudowire.flag("enabled") && pseudowire.flag("in-service");
    }

    private static Transport transport(Container entry) {
        if (entry.has("mpls-udp")) {
            Container udp = entry.child("mpls-udp");
            return new Transport.MplsUdp(
                    udp.integer("local-port"),
                    udp.integer("remote-port"),
                    outLabels(udp),
                    optionalInt(udp, "in-label"));
        }
        if (entry.has("mpls-ethernet")) {
            Container ethernet = entry.child("mpls-ethernet");
            return new Transport.MplsEthernet(
                    ethernet.optional("interface").orElse(""),
                    ethernet.optional("next-hop").map(InetAddress::ofLiteral),
                    ethernet.optional("next-hop-mac").stream()
                            .mapToLong(mac -> Long.parseLong(mac.replace(":", ""), 16))
                            .findAny(),
                    outLabels(ethernet),
                    optionalInt(ethernet, "in-label"));
        }
        if (entry.has("mpls-tp")) {
            return new Transport.MplsTp(entry.text("mpls-tp/lsp"));
        }
        return entry.has("l2tpv3-udp")
                ? new Transport.L2tpUdp(entry.integer("l2tpv3-udp/local-port"), entry.integer("l2tpv3-udp/remote-port"))
                : new Transport.L2tpIp();
    }

    private static List<Integer> outLabels(Container mpls) {
        return mpls.values("out-label").stream().map(Integer::valueOf).toList();
    }

    static PseudowireConfig pseudowire(Container entry) {
        Setup setup = setup(entry);
        Container vccv = entry.child("vccv");
        Container bfd = vccv.child("bfd");
        PseudowireConfig.Builder config = PseudowireConfig.builder(
                        entry.text("name"), entry.text("tunnel"), entry.number("pw-id"), setup)
                .pwType(requireNonNull(PW_TYPES.values().get(entry.text("pw-type"))))
                .enabled(isEnabled(entry))
                .mtu(entry.integer("mtu"))
                .controlWord(entry.flag("control-word"))
                .capabilities(capabilities(vccv, setup.isMpls(), entry.flag("control-word")))
                .legacyChannelType(vccv.flag("legacy-channel-type"))
                .interworking(new Interworking(
                        entry.flag("sequencing"),
                        entry.integer("resync-threshold"),
                        bfd.flag("status-types-when-signalled")))
                .loadBalancing(FlowSettings.of(entry))
                .bfd(bfd(bfd))
                .sbfd(sbfd(vccv.child("sbfd")))
                .ttlCheck(bfd.flag("ttl-check"))
                .stopOnFailure(stopsOnFailure(bfd));
        entry.optional("bandwidth").map(Long::valueOf).ifPresent(config::bandwidth);
        optionalInt(entry, "status-messages/refresh-interval").ifPresent(config::statusRefresh);
        present(entry, "attachment-circuit")
                .ifPresent(circuit -> config.circuit(new CircuitConfig(
                        circuit.text("interface"), circuit.flag("tap"), optionalInt(circuit, "vlan-id"))));
        optionalInt(entry, "attachment-circuit/outer-vlan-id").ifPresent(config::outerVlan);
        present(vccv, "periodic-ping")
                .ifPresent(ping -> config.periodicPing(new PeriodicPing(
                        Duration.ofMillis(ping.number("interval")),
                        Duration.ofMillis(ping.number("timeout")),
                        ping.integer("loss-threshold"))));
        present(vccv, "lsp-ping-fec/fec129")
                .or(() -> present(entry, "ldp/fec129"))
                .map(EngineConfig::fec129)
                .ifPresent(config::identity);
        present(vccv, "lsp-ping-fec/l2vpn-endpoint")
                .ifPresent(vpn -> config.identity(new Identity.L2vpnEndpoint(
                        HexFormat.fromHexDigitsToLong(Identifiers.distinguisher(vpn.text("route-distinguisher"))),
                        vpn.integer("local-ve-id"),
                        vpn.integer("remote-ve-id"))));
        present(vccv, "mpls-tp")
                .ifPresent(names -> config.identity(new Identity.MplsTp(
                        Long.parseUnsignedLong(names.text("service-id")),
                        node(names.child("local")),
                        names.number("local/ac-id"),
                        node(names.child("remote")),
                        names.number("remote/ac-id"),
                        names.flag("cc-cv"))));
        MeasurementSettings.of(vccv).ifPresent(config::measurement);
        authentication(bfd).ifPresent(config::authentication);
        return config.build();
    }

    static NodeId node(Container node) {
        return new NodeId(node.number("global-id"), InetAddress.ofLiteral(node.text("node-id")));
    }

    static BfdParameters bfd(Container bfd) {
        return new BfdParameters(
                bfd.number("desired-min-tx-interval"),
                bfd.number("required-min-rx-interval"),
                bfd.integer("local-multiplier"),
                bfd.flag("admin-down"));
    }

    private static SbfdConfig sbfd(Container sbfd) {
        int local = sbfd.optional("local-discriminator")
                .map(Integer::parseUnsignedInt)
                .orElse(0);
        int remote = sbfd.optional("remote-discriminator")
                .map(Integer::parseUnsignedInt)
                .orElse(0);
        return local == 0 && remote == 0 ? SbfdConfig.NO_DISCRIMINATORS : new SbfdConfig(local, remote);
    }

    static boolean stopsOnFailure(Container bfd) {
        return bfd.text("on-failure").equals("stop-forwarding");
    }

    static Optional<BfdAuthentication> authentication(Container bfd) {
        return present(bfd, "authentication").map(EngineConfig::keys);
    }

    private static Setup setup(Container entry) {
        if (entry.has("static-mpls")) {
            return new Setup.StaticMpls(entry.integer("static-mpls/in-label"), entry.integer("static-mpls/out-label"));
        }
        if (entry.has("ldp")) {
            return new Setup.Ldp(present(entry, "ldp/fec129").map(EngineConfig::fec129));
        }
        if (entry.has("l2tp")) {
            return new Setup.L2tp();
        }
        Container session = entry.child("static-l2tp");
        return new Setup.StaticL2tp(
                (int) session.number("local-session-id"),
                (int) session.number("remote-session-id"),
                session.optional("local-cookie").orElse(""),
                session.optional("remote-cookie").orElse(""));
    }

    private static Capabilities capabilities(Container vccv, boolean mpls, boolean controlWord) {
        if (!vccv.flag("enabled") || !(mpls || controlWord)) {
            return Capabilities.NONE;
        }
        Capabilities capabilities = Capabilities.of(
                vccv.optional("cc-types")
                        .map(names -> CanonicalForm.parseBits(CcType.class, names))
                        .orElseGet(() -> Stream.of(CcType.values())
                                .filter(type -> type.appliesWith(controlWord))
                                .collect(Collectors.toSet())),
                vccv.optional("cv-types")
                        .map(names -> CanonicalForm.parseBits(CvType.class, names))
                        .orElse(Set.of(CvType.ICMP_PING, CvType.LSP_PING)));
        return mpls ? capabilities : capabilities.and(Capabilities.L2TP_WITH_SBFD);
    }

    private static Identity.Fec129 fec129(Container names) {
        return new Identity.Fec129(
                new Identifier(1, Identifiers.distinguisher(names.text("agi"))),
                attachment(names.text("saii")),
                attachment(names.text("taii")));
    }

    private static Identifier attachment(String text) {
        return new Identifier(text.contains(":") ? 2 : 1, Identifiers.attachment(text));
    }

    private static BfdAuthentication keys(Container settings) {
        NavigableMap<Integer, String> keys = new TreeMap<>();
        settings.list("key").stream()
                .forEach(key -> keys.put(
                        key.integer("id"),
                        key.optional("hex-secret")
                                .orElseGet(() -> HexFormat.of()
                                        .formatHex(key.text("secret").getBytes(US_ASCII)))));
        return new BfdAuthentication(
                CanonicalForm.parse(BfdAuthentication.Type.class, settings.text("type")),
                keys,
                optionalInt(settings, "send-key").orElse(keys.firstKey()));
    }

    static Optional<Container> present(Container parent, String path) {
        return parent.has(path) ? Optional.of(parent.child(path)) : Optional.empty();
    }

    static OptionalInt optionalInt(Container parent, String path) {
        return parent.optional(path).stream().mapToInt(Integer::parseInt).findAny();
    }
}
