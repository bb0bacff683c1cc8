package io.vccvd.dataplane.measure;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import io.vccvd.dataplane.wire.Discard;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.SequencedMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One session (RFC 6374 §4.1): it paces the queries of one metric, and matches the responses to them by their time stamps. */
final class Querier {
    /** Stands for the count of a session that never ends by itself. */
    static final long FOR_EVER = Long.MAX_VALUE;

    private static final int MOST_CONFIRMATIONS = 3;

    /** After this many unanswered queries in a row, a continuous session adds no more to what may be congestion (§6). */
    private static final int SILENT_QUERIES = 10;

    private static final long INTERVAL_WHILE_SILENT = TimeUnit.SECONDS.toNanos(1);

    /** Responses wait among the frames, which are read after the timers have run. A stall must not count as silence. */
    private static final long GRACE_AFTER_A_STALL = TimeUnit.MILLISECONDS.toNanos(50);

    /** A query that is over the budget tries again within half of its interval, or within this. */
    private static final long LONGEST_BACKOFF = TimeUnit.SECONDS.toNanos(5);

    /** A session that has found no room for so long ends, since its silence would pass for good results. */
    private static final long LONGEST_WAIT_FOR_ROOM = TimeUnit.MINUTES.toNanos(1);

    /** What a session is to do. The first query leaves after {@code delay}. */
    record Plan(Metric metric, LossMode mode, long count, Duration interval, Duration timeout, Duration delay) {}

    private final MeasurementNode node;
    private final MeasuredChannel channel;
    private final Scheduler scheduler;
    private final int session;
    private final Plan plan;
    private final MeasurementListener listener;
    private final Runnable queried;
    private final Runnable release;
    private final Calculation calculation;
    private final Timer sendTimer;
    private final Timer timeoutTimer;

    /** By their time stamps, oldest first. */
    private final SequencedMap<Long, Query> waiting = new LinkedHashMap<>();

    private long nextSequence;
    private long lastSentAt;
    private long timeoutAt;
    private boolean inGrace;
    private int unanswered;
    private OptionalLong overBudgetSince = OptionalLong.empty();

    /** The shortest interval that the responder takes, and whether it has yet to hear that this end obeys (§3.5.4). */
    private Duration peerInterval = Duration.ZERO;

    private boolean tellsInterval;
    private boolean ended;

    /** {@code queried} runs for each query, and {@code release} when the session has ended. */
    Querier(
            MeasurementNode node,
            MeasuredChannel channel,
            int session,
            Plan plan,
            MeasurementListener listener,
            Runnable queried,
            Runnable release) {
        this.node = node;
        this.channel = channel;
        this.session = session;
        this.plan = plan;
        this.listener = listener;
        this.queried = queried;
        this.release = release;
        scheduler = node.scheduler();
        calculation = plan.metric() == Metric.DELAY
                ? new DelayCalculation(listener)
                : new LossCalculation(plan.mode(), plan.count(), channel, listener);
        nextSequence = plan.metric() == Metric.DELAY ? 1 : 0;
        sendTimer = scheduler.actionTimer(this::sendNext);
        timeoutTimer = scheduler.silenceTimer(this::expire);
    }

    void start() {
        sendTimer.set(scheduler.now() + plan.delay().toNanos());
    }

    long nextSequence() {
        return nextSequence;
    }

    /** Ends the session, and tells the listener, unless it has ended already. */
    void stop(Optional<String> failure) {
        if (!ended) {
            ended = true;
            sendTimer.cancel();
            timeoutTimer.cancel();
            release.run();
            listener.ended(failure);
        }
    }

    /** Takes a response that has this session's identifier, and returns why it was discarded, or null. */
    @Nullable
    Discard receive(Message response, @Nullable TlvBlock tlvs, Arrival arrival) {
        if (response.type() != calculation.type()) {
            return Discard.UNEXPECTED_REPLY;
        }
        // An error need not return the query's time stamp.
        if (ControlCode.isError(response.code())) {
            stop(Optional.of(ControlCode.describe(response.code())));
            return null;
        }
        if (tlvs == null || tlvs.unsupported() || response.version() != 0 || response.countsOctets()) {
            stop(Optional.of("the peer's response is not valid"));
            return Discard.MALFORMED;
        }
        calculation.heard();
        Query query = waiting.remove(response.queryStamp());
        if (query == null) {
            return Discard.UNEXPECTED_REPLY;
        }
        unanswered = 0;
        followInterval(tlvs.interval());
        if (plan.metric() == Metric.DELAY
                && arrival.at() - query.sentAt() > plan.timeout().toNanos()) {
            // Only a stall of this host lets a query wait beyond its timeout, and that is no delay of the channel.
            miss(query, "its response came too late");
        } else if (response.code() == ControlCode.SUCCESS) {
            calculation.take(query, response, arrival).ifPresent(why -> miss(query, why));
        } else {
            calculation.forget();
            miss(query, ControlCode.describe(response.code()));
        }
        proceed();
        return null;
    }

    private void followInterval(OptionalLong asked) {
        Duration next = asked.isPresent()
                ? Duration.ofMillis(Math.min(asked.getAsLong(), MeasurementConfig.LONGEST_INTERVAL.toMillis()))
                : peerInterval;
        tellsInterval = !next.equals(peerInterval);
        peerInterval = next;
    }

    private long interval() {
        long wanted = Math.min(
                plan.interval().toNanos(), calculation.longestInterval().toNanos());
        boolean silent = plan.count() == FOR_EVER && unanswered >= SILENT_QUERIES;
        return Math.max(Math.max(wanted, peerInterval.toNanos()), silent ? INTERVAL_WHILE_SILENT : 0);
    }

    /** Sets the timers for what is left to do, or ends the session. */
    private void proceed() {
        if (ended) {
            return;
        }
        boolean confirms = waiting.isEmpty()
                && calculation.awaitsConfirmation()
                && nextSequence - plan.count() <= MOST_CONFIRMATIONS;
        if (nextSequence <= plan.count() || confirms) {
            sendTimer.set(lastSentAt + interval());
        } else if (waiting.isEmpty()) {
            calculation.forget();
            stop(Optional.empty());
        }
        if (waiting.isEmpty()) {
            timeoutTimer.cancel();
        } else if (!timeoutTimer.isSet()) {
            expireAt(waiting.firstEntry().getValue().sentAt() + plan.timeout().toNanos());
        }
    }

    private void sendNext() {
        Optional<String> obstacle = channel.obstacle();
        long readyAt = channel.readyToQueryAt();
        if (obstacle.isPresent()) {
            stop(obstacle);
        } else if (readyAt > scheduler.now()) {
            waitForRoom(readyAt);
        } else {
            overBudgetSince = OptionalLong.empty();
            send();
            proceed();
        }
    }

    private void waitForRoom(long readyAt) {
        long since = overBudgetSince.orElse(scheduler.now());
        overBudgetSince = OptionalLong.of(since);
        if (scheduler.now() - since >= LONGEST_WAIT_FOR_ROOM) {
            stop(Optional.of("the pings' rate limit has left no room for a query"));
        } else {
            // Sessions that are over the node's budget together must not all try again together.
            sendTimer.set(readyAt + scheduler.random().nextLong(Math.min(interval() / 2, LONGEST_BACKOFF)));
        }
    }

    private void send() {
        QueryType type = calculation.type();
        Message query = new Message(
                type,
                0,
                type.hasLoss() ? 0 : Message.ONE_CLASS,
                ControlCode.RESPOND_IN_BAND,
                type.hasLoss() ? Message.WIDE : 0,
                new Message.Formats(Timestamps.PTP, Timestamps.NULL, Timestamps.NULL),
                session,
                Message.Slots.EMPTY,
                calculation.counters(nextSequence));
        ByteBuf tlvs = tellsInterval
                ? TlvBlock.writeInterval(Unpooled.buffer(), TimeUnit.NANOSECONDS.toMillis(interval()))
                : Unpooled.EMPTY_BUFFER;
        channel.queried(Message.fixedSize(type) + tlvs.readableBytes());
        ByteBuf out = node.beginMessage(channel, type, 0);
        int start = out.writerIndex();
        query.write(out, tlvs);
        long stamp = Timestamps.of(Timestamps.PTP, node.packets().wallClock());
        out.setLong(start + Message.FIRST_STAMP, stamp);
        lastSentAt = scheduler.readClock();
        node.sendMessage(channel, 0);
        waiting.putLast(
                stamp, new Query(nextSequence++, lastSentAt, query.counters().first()));
        unanswered = Math.min(unanswered + 1, SILENT_QUERIES);
        queried.run();
    }

    private void expireAt(long time) {
        timeoutAt = time;
        inGrace = false;
        timeoutTimer.set(time);
    }

    private void expire() {
        long now = scheduler.now();
        if (now - timeoutAt > GRACE_AFTER_A_STALL && !inGrace) {
            expireAt(now + GRACE_AFTER_A_STALL);
            inGrace = true;
            return;
        }
        while (!ended
                && !waiting.isEmpty()
                && now - waiting.firstEntry().getValue().sentAt()
                        >= plan.timeout().toNanos()) {
            miss(waiting.pollFirstEntry().getValue(), "no response");
        }
        proceed();
    }

    private void miss(Query query, String why) {
        if (query.sequence() <= plan.count() && !ended) {
            listener.missed(plan.metric(), query.sequence(), why);
        }
    }
}
