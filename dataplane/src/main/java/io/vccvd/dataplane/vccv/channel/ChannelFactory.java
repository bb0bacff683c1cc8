package io.vccvd.dataplane.vccv.channel;

import io.vccvd.dataplane.bfd.Authenticator;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.vccv.CvType;
import org.jspecify.annotations.Nullable;

/** Wires the parts of a control channel to each other, and to what the node's channels share. */
final class ChannelFactory {
    private final Scheduler scheduler;
    private final Discriminators discriminators;
    private final PingIndex pingIndex;
    private final Flyweights flyweights;
    private @Nullable RouteMessages routeMessages;

    ChannelFactory(Scheduler scheduler, Discriminators discriminators, PingIndex pingIndex, Flyweights flyweights) {
        this.scheduler = scheduler;
        this.discriminators = discriminators;
        this.pingIndex = pingIndex;
        this.flyweights = flyweights;
    }

    @Nullable
    RouteMessages routeMessages() {
        return routeMessages;
    }

    void setRouteMessages(RouteMessages messages) {
        routeMessages = messages;
    }

    ControlChannel newChannel(
            ChannelTerms terms,
            ChannelSettings settings,
            @Nullable Authenticator authenticator,
            VccvEndpoint.Lasting lasting,
            PingMonitor periodicPing) {
        ChannelSender sender =
                new ChannelSender(terms, flyweights.ipWriter(), scheduler.random(), lasting.counters(), lasting.tap());
        BfdBinding bfd = terms.selection().bfd().isPresent()
                ? new BfdBinding(terms, settings, authenticator, sender, discriminators, scheduler, lasting)
                : null;
        SbfdBinding sbfd = terms.selection().sbfd().isPresent()
                ? new SbfdBinding(terms, settings, authenticator, sender, discriminators, scheduler, lasting)
                : null;
        PingPolicer policer = lasting.policers().pings();
        ChannelEnd end = new ChannelEnd(terms.remote(), lasting.endpoint());
        Pings pings = new Pings(terms, sender, policer, end, pingIndex, scheduler);
        PingResponder responder = new PingResponder(terms, sender, policer, end, pingIndex);
        boolean hearsStatus = terms.statusMessages()
                && terms.selection().bfd().filter(CvType::signalsStatus).isEmpty();
        StatusBinding status = new StatusBinding(sender, hearsStatus, lasting.policers(), scheduler, lasting.owner());
        VccvReceiver receiver = new VccvReceiver(
                terms, bfd, sbfd, pings, responder, status, discriminators, flyweights, scheduler, lasting);
        return new ControlChannel(settings, sender, receiver, bfd, sbfd, pings, responder, periodicPing, status);
    }
}
