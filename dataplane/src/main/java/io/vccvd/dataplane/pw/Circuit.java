package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.forward.CircuitPort;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.DiscardSink;
import java.util.ArrayList;
import java.util.List;

/** An interface that faces customers, and the pseudowires that have all of it or a VLAN of it. On the engine's thread. */
public final class Circuit {
    /** What a TAP is told. Other interfaces are not ours to change. */
    public interface Control {
        void follow(boolean carrier, int mtu);
    }

    /** Up to this many pseudowires, such as a redundancy group's, the MTU is worked out afresh, and so can shrink. */
    private static final int FEW = 8;

    private final CircuitPort port;
    private final Scheduler clock;
    private final Control control;
    private final List<Attachment> attachments = new ArrayList<>();
    private InterfaceState state = InterfaceState.ABSENT;
    private long changedAt;
    private int wantingCarrier;
    private int mtu;

    public Circuit(ProviderEdge edge, Link link, Control control) {
        this(edge, DiscardSink.NO_PORT, link, control);
    }

    /** The offenders among the interface's frames are shown with its name. */
    public Circuit(ProviderEdge edge, String name, Link link, Control control) {
        this.control = control;
        port = new CircuitPort(name, link, edge.totals().discards());
        clock = edge.scheduler();
    }

    /** Takes a whole, finished frame from the interface. */
    public void receive(ByteBuf frame) {
        port.receive(frame);
    }

    /** Counts a frame that could not be finished. */
    public void refuse(ByteBuf frame, Discard reason) {
        port.refuse(frame, reason);
    }

    public void setState(InterfaceState next) {
        if (!next.equals(state)) {
            changedAt = next.up() == state.up() && changedAt != 0 ? changedAt : clock.now();
            state = next;
            port.setUp(next.up());
            List.copyOf(attachments).forEach(Attachment::circuitChanged);
        }
    }

    /** The part that handles frames, by which the forwarding table knows this interface. */
    @Internal
    public CircuitPort port() {
        return port;
    }

    PseudowireStatus.CircuitStatus status() {
        return new PseudowireStatus.CircuitStatus(state, changedAt);
    }

    void attach(Attachment attachment) {
        attachments.add(attachment);
        resize(attachment.mtu());
    }

    /** Makes room for a pseudowire's new MTU. */
    void resize(int pseudowireMtu) {
        mtu = attachments.size() <= FEW
                ? attachments.stream().mapToInt(Attachment::mtu).max().orElseThrow()
                : Math.max(mtu, pseudowireMtu);
        control.follow(wantingCarrier > 0, mtu);
    }

    void detach(Attachment attachment) {
        attachments.remove(attachment);
    }

    /** There is a carrier while any of the pseudowires can carry frames. */
    void wantCarrier(boolean wanted) {
        wantingCarrier += wanted ? 1 : -1;
        control.follow(wantingCarrier > 0, mtu);
    }
}
