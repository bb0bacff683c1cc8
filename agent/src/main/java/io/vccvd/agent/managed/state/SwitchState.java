package io.vccvd.agent.managed.state;

import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.pw.Negotiation;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.pw.SwitchingPoint;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.yang.data.Container;
import java.util.List;
import java.util.Optional;

/** Writes the state of switches, and what each pseudowire has to do with switching, into the YANG tree. */
public final class SwitchState {
    private final Switches switches;
    private final Pseudowires pseudowires;

    public SwitchState(Switches switches, Pseudowires pseudowires) {
        this.switches = switches;
        this.pseudowires = pseudowires;
    }

    /** The switching PEs that LDP has told a pseudowire of, the nearest first. */
    public static List<SwitchingPoint> pathOf(PseudowireStatus status) {
        return status.negotiation()
                .remote()
                .map(Negotiation.Offer::switchingPoints)
                .orElse(List.of())
                .reversed();
    }

    public void addSwitches(Container.Builder container) {
        container.list(
                "switch",
                list -> list.view(entry -> Optional.of(switches.named(entry.text("name"))
                        .map(one -> entry.toBuilder()
                                .child("state", state -> fill(state, one))
                                .build())
                        .orElse(entry))));
    }

    private void fill(Container.Builder state, ManagedSwitch one) {
        Optional<ManagedPseudowire> down = one.downSegment();
        state.set("oper-status", down.isEmpty() ? "up" : "down")
                .set("down-segment", down.map(ManagedPseudowire::name))
                .set(
                        "down-reason",
                        down.flatMap(segment -> segment.status().downReason()).map(CanonicalForm::of))
                .set("end-to-end-oam", one.carriesOam())
                .set("loop", switches.isLooping(one))
                .child("a", side -> fillSide(side, one.a()))
                .child("z", side -> fillSide(side, one.z()));
    }

    private static void fillSide(Container.Builder side, ManagedPseudowire segment) {
        PseudowireStatus status = segment.status();
        PseudowireState.fillOperStatus(side, status);
        side.set("remote-address", CanonicalForm.of(status.tunnel().remoteAddress()))
                .set("inbound", Optional.of(status.inbound()).filter(number -> number != 0))
                .set("outbound", Optional.of(status.outbound()).filter(number -> number != 0))
                .set("detail", Optional.of(status.negotiation().detail()).filter(text -> !text.isEmpty()))
                .set("remote-faults", CanonicalForm.of(status.remoteFaults().list()))
                .set("packets-in", segment.count(Counter.PACKETS_IN))
                .set("ttl-expired-discards", segment.count(Discard.TTL_EXPIRED));
    }

    private void fill(Container.Builder state, ManagedPseudowire pseudowire) {
        state.set(
                "switch",
                Optional.ofNullable(switches.bySegment().get(pseudowire.index()))
                        .map(ManagedSwitch::name));
        List<SwitchingPoint> path = pathOf(pseudowire.status());
        for (int i = 0; i < path.size(); i++) {
            int position = i + 1;
            SwitchingPoint point = path.get(i);
            state.entry(
                    "switching-point",
                    entry -> entry.set("position", position)
                            .set("address", point.local().map(CanonicalForm::of))
                            .set("next-address", point.remote().map(CanonicalForm::of))
                            .set("next-pw-id", point.pwId().stream().boxed().findAny())
                            .set("description", Optional.of(point.description()).filter(text -> !text.isEmpty())));
        }
    }

    /** Adds to the state of the pseudowires that have to do with switching, each when its entry is read. */
    public void addToPseudowires(Container.Builder container) {
        container.list(
                "pseudowire",
                list -> list.view(entry -> Optional.of(pseudowires
                        .named(entry.text("name"))
                        .filter(one -> switches.bySegment().containsKey(one.index())
                                || !pathOf(one.status()).isEmpty())
                        .map(one -> entry.toBuilder()
                                .child("state", state -> fill(state, one))
                                .build())
                        .orElse(entry))));
    }
}
