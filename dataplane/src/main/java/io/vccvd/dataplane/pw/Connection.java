package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.forward.Cookie;
import io.vccvd.dataplane.forward.FrameCounters;
import io.vccvd.dataplane.forward.PwHeader;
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
        selection = role.select(terms.map(agreed -> agreed.selectionFor(config)).orElse(Selection.NONE));
        Optional<PwHeader> header = terms.map(agreed -> headerOf(agreed, tunnel));
        channel = vccv.newChannel(
                ChannelConfig.terms(config, tunnel, terms, selection, header, names), ChannelConfig.settings(config));
        entries = terms.map(agreed -> new TableEntries(
                agreed, config.interworking(), header.orElseThrow(), channel.receiver(), counters, clock));
    }

    private static PwHeader headerOf(Terms terms, Tunnel tunnel) {
        return switch (terms.numbers()) {
            case Setup.StaticMpls labels ->
                new PwHeader.Mpls(tunnel.psn(), labels.outbound(), terms.sendsControlWord());
            case Setup.StaticL2tp session ->
                new PwHeader.L2tp(
                        tunnel.psn(),
                        tunnel.config().transport() instanceof Transport.L2tpUdp,
                        session.outbound(),
                        Cookie.parse(session.remoteCookie()),
                        terms.sendsControlWord());
        };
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
        terms.map(agreed -> headerOf(agreed, next)).ifPresent(header -> {
            channel.setHeader(header);
            entries.orElseThrow().setHeader(header);
        });
    }

    /** Takes an edit that needs no new connection. */
    void follow(PseudowireConfig config) {
        enabled = config.enabled();
        entries.ifPresent(present -> present.follow(config.interworking()));
        if (names.follow(config)) {
            channel.namesChanged();
        }
    }
}
