package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.forward.Cookie;
import io.vccvd.dataplane.forward.FrameCounters;
import io.vccvd.dataplane.forward.PwHeader;
import io.vccvd.dataplane.forward.Spreading;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.vccv.Selection;
import io.vccvd.dataplane.vccv.channel.ControlChannel;
import io.vccvd.dataplane.vccv.channel.VccvEndpoint;
import java.util.Optional;

/** One setting-up of a pseudowire: its tunnel, and the terms and the control channel that hold until it is closed. */
final class Connection {
    private final Optional<Terms> terms;
    private final Selection selection;
    private final ControlChannel channel;
    private final Optional<TableEntries> entries;
    private final PwFecs names;
    private Tunnel tunnel;
    private boolean enabled;
    private LoadBalancing loadBalancing;

    /** Without terms, it only waits for them. */
    Connection(
            PseudowireConfig config,
            Tunnel tunnel,
            Optional<Terms> terms,
            Role role,
            VccvEndpoint vccv,
            FrameCounters counters,
            Scheduler clock) {
        this.tunnel = tunnel;
        this.terms = terms;
        names = new PwFecs(tunnel, config);
        enabled = config.enabled();
        loadBalancing = config.loadBalancing();
        selection = role.select(terms.map(agreed -> agreed.selectionFor(config)).orElse(Selection.NONE));
        Optional<PwHeader> header = terms.map(this::headerOf);
        channel = vccv.newChannel(
                ChannelConfig.terms(config, tunnel, terms, selection, header, names), ChannelConfig.settings(config));
        entries = terms.map(agreed -> new TableEntries(
                agreed, config.interworking(), header.orElseThrow(), channel.receiver(), counters, clock));
    }

    private PwHeader headerOf(Terms terms) {
        return switch (terms.numbers()) {
            case Setup.StaticMpls labels ->
                new PwHeader.Mpls(tunnel.psn(), labels.outbound(), terms.sendsControlWord(), prepareToSpread(terms));
            case Setup.StaticL2tp session ->
                new PwHeader.L2tp(
                        tunnel.psn(),
                        tunnel.config().transport() instanceof Transport.L2tpUdp,
                        session.outbound(),
                        Cookie.parse(session.remoteCookie()),
                        terms.sendsControlWord());
        };
    }

    private Spreading prepareToSpread(Terms terms) {
        boolean sourcePorts =
                loadBalancing.spreadsSourcePorts(terms, tunnel.config().transport());
        if (sourcePorts) {
            tunnel.link().expectFlows();
        }
        return Spreading.of(terms.flowLabel().transmit(), sourcePorts, loadBalancing.withPorts());
    }

    Tunnel tunnel() {
        return tunnel;
    }

    Optional<Terms> terms() {
        return terms;
    }

    Selection selection() {
        return selection;
    }

    ControlChannel channel() {
        return channel;
    }

    /** Empty without terms. */
    Optional<TableEntries> entries() {
        return entries;
    }

    /** Whether the pseudowire was enabled while this connection served it. */
    boolean isEnabled() {
        return enabled;
    }

    /** Goes on over another tunnel that has the same ends. */
    void moveTo(Tunnel next) {
        tunnel = next;
        renewHeader();
    }

    private void renewHeader() {
        terms.map(this::headerOf).ifPresent(header -> {
            channel.setHeader(header);
            entries.orElseThrow().setHeader(header);
        });
    }

    /** Takes an edit that needs no new connection. */
    void follow(PseudowireConfig config) {
        enabled = config.enabled();
        if (!loadBalancing.equals(config.loadBalancing())) {
            loadBalancing = config.loadBalancing();
            renewHeader();
        }
        entries.ifPresent(present -> present.follow(config.interworking()));
        if (names.follow(config)) {
            channel.namesChanged();
        }
    }
}
