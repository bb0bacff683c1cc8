package io.vccvd.dataplane.measure;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.wire.Discard;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** One end of a pseudowire or an LSP, as a querier and a responder. It is made only for a channel that measures. */
@Internal
public final class MeasurementPoint implements Measurements {
    /** How many measurements on demand one channel may have at once. */
    static final int MOST_RUNS = 8;

    private final MeasurementNode node;
    private final MeasuredChannel channel;
    private final Sessions sessions;
    private final Responder responder;
    private final List<Run> runs = new ArrayList<>();
    private final AtomicLong answered = new AtomicLong();
    private Set<QueryType> answers = Set.of();
    private volatile @Nullable DelayMonitor delay;
    private volatile @Nullable LossMonitor loss;

    public MeasurementPoint(MeasurementNode node, MeasuredChannel channel) {
        this.node = node;
        this.channel = channel;
        sessions = new Sessions(node, channel);
        responder = new Responder(node, channel);
    }

    /** Applies settings. What they leave as it was goes on undisturbed, and so do measurements on demand. */
    public void configure(Optional<MeasurementConfig> config) {
        Set<QueryType> next = config.map(MeasurementConfig::answers).orElse(Set.of());
        node.countActive(Integer.signum(next.size()) - Integer.signum(answers.size()));
        if (!next.containsAll(answers)) {
            responder.forgetTestMessages();
        }
        answers = next;
        configureDelay(config.flatMap(MeasurementConfig::delay));
        configureLoss(config.flatMap(MeasurementConfig::loss));
    }

    private void configureDelay(Optional<MeasurementConfig.Delay> settings) {
        DelayMonitor before = delay;
        DelayMonitor next = null;
        if (settings.isPresent()) {
            next = before != null ? before : new DelayMonitor(node, sessions, this);
            next.configure(settings.get());
        }
        delay = next;
        replaced(Metric.DELAY, before, next);
    }

    private void configureLoss(Optional<MeasurementConfig.Loss> settings) {
        LossMonitor before = loss;
        LossMonitor next = null;
        if (settings.isPresent()) {
            LossMode mode = settings.get().mode();
            next = before != null && before.status().mode() == mode
                    ? before
                    : new LossMonitor(mode, node, sessions, this);
            next.configure(settings.get());
        }
        loss = next;
        replaced(Metric.LOSS, before, next);
    }

    private void replaced(Metric metric, @Nullable Monitor before, @Nullable Monitor next) {
        if (!Objects.equals(before, next)) {
            if (before != null) {
                before.stop();
            }
            node.tell(watcher -> watcher.changed(this, metric));
        }
    }

    /** Starts a measurement on demand, and returns what stops it. The listener hears why, if it cannot start. */
    public Runnable start(MeasurementRequest request, MeasurementListener listener) {
        Optional<String> refusal = channel.obstacle()
                .or(() -> Optional.of("too many measurements are running").filter(_ -> runs.size() == MOST_RUNS));
        if (refusal.isPresent()) {
            listener.ended(refusal);
            return () -> {};
        }
        Run run = new Run(listener, runs::remove);
        runs.add(run);
        run.start(request, sessions);
        return () -> run.stop("it was cancelled");
    }

    /** For a channel that may now lead elsewhere: measurements on demand end, and continuous ones start new sessions. */
    public void restart(String reason) {
        List.copyOf(runs).forEach(run -> run.stop(reason));
        Optional.ofNullable(delay).ifPresent(Monitor::restart);
        Optional.ofNullable(loss).ifPresent(Monitor::restart);
    }

    /** For a service that has come up: what went wrong while it was down says nothing of the measurement now. */
    public void resume() {
        Optional.ofNullable(delay).ifPresent(Monitor::resume);
        Optional.ofNullable(loss).ifPresent(Monitor::resume);
    }

    /** Ends everything. */
    public void close(String reason) {
        configure(Optional.empty());
        restart(reason);
    }

    /** Takes what follows an associated channel header, and returns why it was discarded, or null. */
    public @Nullable Discard receive(int channelType, ByteBuf packet) {
        Arrival arrival = Arrival.ofPresent(node);
        QueryType type = QueryType.of(channelType);
        if (type == null) {
            return Discard.UNKNOWN_CHANNEL_TYPE;
        } else if (packet.readableBytes() < Message.fixedSize(type)) {
            return Discard.MALFORMED;
        }
        int length = Message.claimedLength(packet);
        ByteBuf bytes =
                packet.slice(packet.readerIndex(), Math.clamp(length, Message.fixedSize(type), packet.readableBytes()));
        Message message = Message.read(type, packet);
        TlvBlock tlvs = TlvBlock.read(packet, length - Message.fixedSize(type));
        if (message.isResponse()) {
            return sessions.receive(message, tlvs, arrival);
        }
        return answers.contains(type)
                ? responder.receive(message, tlvs, bytes, arrival, answered::incrementAndGet)
                : Discard.UNKNOWN_CHANNEL_TYPE;
    }

    @Override
    public String name() {
        return channel.name();
    }

    @Override
    public boolean isLsp() {
        return channel.isLsp();
    }

    @Override
    public Optional<DelayStatus> delay() {
        return Optional.ofNullable(delay).map(DelayMonitor::status);
    }

    @Override
    public Optional<LossStatus> loss() {
        return Optional.ofNullable(loss).map(LossMonitor::status);
    }

    @Override
    public long answered() {
        return answered.get();
    }
}
