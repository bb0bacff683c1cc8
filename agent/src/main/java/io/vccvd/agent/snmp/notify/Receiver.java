package io.vccvd.agent.snmp.notify;

import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.snmp.notify.Backlog.Item;
import io.vccvd.agent.snmp.notify.Backlog.Rank;
import io.vccvd.dataplane.time.RateLimit;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.concurrent.TimeUnit;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.snmp4j.mp.SnmpConstants;

/**
 * What one target is owed, and the informs that it has yet to acknowledge. A notification that cannot be sent, or whose
 * retries are used up, is counted. If it tells a state, it is kept and offered again until it arrives or a later one takes
 * its place. All state is guarded by the notifier's lock.
 */
final class Receiver implements Link.Listener {
    private static final Logger LOG = LogManager.getLogger(Receiver.class);

    /** How many notifications of a lane may wait as they came. Beyond it, only each subject's latest state does. */
    private static final int QUEUE_LENGTH = 20_000;

    private static final int WINDOW = 16;
    private static final int BACKGROUND_WINDOW = 4;

    /** A target that is in trouble is offered what it missed one at a time, with this pause between. */
    private static final long PROBE_PAUSE = TimeUnit.SECONDS.toNanos(1);

    private static final long FULL_BUFFER_PAUSE = TimeUnit.MILLISECONDS.toNanos(20);

    /** An SNMPv3 target may have to teach its engine ID, and then its time. */
    private static final int FREE_COPIES = 2;

    private final Notifier notifier;
    private final Link.Opener links;
    private final Subject ownAlarm;

    /** The lane that was served last is last. */
    private final SequencedMap<Lane, Feed> feeds = new LinkedHashMap<>();

    private final Map<Integer, Flight> flights = new LinkedHashMap<>();

    private Target target;
    private Link link;

    /** Why notifications are not arriving, or empty. */
    private String trouble = "";

    private String refusal = "";
    private long heardAt = Long.MIN_VALUE;
    private long probeAt = Long.MIN_VALUE;

    /** Whether a state was dropped for lack of memory, and the target has not been told so. */
    private boolean incomplete;

    /** Whether some of what is owed was routed under an earlier configuration. */
    private boolean rerouted;

    Receiver(Target target, Notifier notifier, Link.Opener links) {
        this.target = target;
        this.notifier = notifier;
        this.links = links;
        ownAlarm = Subject.alarm(Alarms.Type.NOTIFICATION_TARGET_UNUSABLE, target.name());
        link = links.open(target, this);
    }

    /** Keeps all that is owed. If the target has changed, it starts again with what was under way. */
    void reconfigure(Target next) {
        rerouted = !isUpToDate();
        if (!next.equals(target)) {
            link.close();
            target = next;
            link = links.open(next, this);
            refusal = "";
            setTrouble("");
            flights.values().forEach(Flight::restart);
        }
    }

    void rateChanged() {
        feeds.values().forEach(feed -> feed.limit = notifier.newLimit());
    }

    void offer(Lane lane, Item offered) {
        Backlog backlog = feeds.computeIfAbsent(lane, Feed::new).backlog;
        boolean room = notifier.hasRoomFor(size());
        boolean prompt = offered.news() instanceof News.Change || backlog.size(Rank.PROMPT) < QUEUE_LENGTH;
        // That a target which cannot be reached is not told so at once is no further loss.
        Item item = new Item(
                offered.key(),
                offered.news(),
                prompt ? Rank.PROMPT : Rank.HELD,
                offered.key().equals(ownAlarm));
        if (!item.tellsState() && !(room && prompt)) {
            notifier.undelivered(1);
        } else if (room && trouble.isEmpty()) {
            notifier.undelivered(backlog.add(item));
        } else if (room || backlog.hasNewsOf(item.key())) {
            notifier.undelivered(backlog.replace(item));
        } else {
            notifier.undelivered(1);
            incomplete = true;
        }
    }

    int size() {
        int size = 0;
        for (Feed feed : feeds.values()) {
            size += feed.backlog.size();
        }
        return size;
    }

    boolean isUpToDate() {
        return flights.isEmpty() && size() == 0;
    }

    /** Sends what is due, at most one new notification for each lane. Returns when there will be more. */
    long serve(long now) {
        for (Flight flight : List.copyOf(flights.values())) {
            if (flight.dueAt <= now) {
                flight.proceed(now);
            }
        }
        rerouted = rerouted && !isUpToDate();
        if (incomplete && isUpToDate()) {
            incomplete = false;
            notifier.reportHeldBackTo(target.name());
        }
        for (Feed feed : new ArrayList<>(feeds.values())) {
            if (dueAt(feed, now) <= now) {
                feeds.putLast(feed.lane, feed);
                launch(feed, now);
            }
        }
        long next = Notifier.NEVER;
        for (Flight flight : flights.values()) {
            next = Math.min(next, flight.dueAt);
        }
        for (Feed feed : feeds.values()) {
            next = Math.min(next, dueAt(feed, now));
        }
        return incomplete && isUpToDate() ? now : next;
    }

    private long dueAt(Feed feed, long now) {
        if (!feed.backlog.canGive(false) || isWindowFull(feed.lane)) {
            return Notifier.NEVER;
        }
        return Math.max(feed.limit.allowedAt(), trouble.isEmpty() || feed.backlog.canGive(true) ? now : nextProbe());
    }

    private boolean isWindowFull(Lane lane) {
        int under = 0;
        for (Flight flight : flights.values()) {
            under += flight.feed.lane.background == lane.background ? 1 : 0;
        }
        return under >= (lane.background ? BACKGROUND_WINDOW : WINDOW);
    }

    /** While anything is under way, that will show whether the target is back. */
    private long nextProbe() {
        return flights.isEmpty() ? probeAt : Notifier.NEVER;
    }

    private void launch(Feed feed, long now) {
        Item item = feed.backlog.take(!trouble.isEmpty() && nextProbe() > now);
        if (item.isMoot()) {
            feed.backlog.settle(item);
        } else {
            feed.limit.take(now);
            Flight flight = new Flight(feed, item, now);
            flights.put(flight.id, flight);
            flight.proceed(now);
        }
    }

    @Override
    public void acknowledged(int requestId) {
        synchronized (notifier) {
            Flight flight = flights.get(requestId);
            if (flight != null && target.informs()) {
                flight.arrived(notifier.nanos());
                notifier.wakeAt(heardAt);
            }
        }
    }

    @Override
    public void synchronised() {
        synchronized (notifier) {
            for (Flight flight : flights.values()) {
                if (target.informs() && flight.freeCopies > 0) {
                    flight.freeCopies--;
                    flight.transmit(false);
                    flight.dueAt = notifier.nanos() + target.timeout().toNanos();
                }
            }
        }
    }

    @Override
    public void refused(String why) {
        synchronized (notifier) {
            refusal = why;
        }
    }

    private void setTrouble(String why) {
        if (!why.equals(trouble)) {
            trouble = why;
            notifier.reportTrouble(target.name(), why);
        }
    }

    /** The target is no longer configured. */
    void remove() {
        notifier.undelivered(feeds.values().stream()
                        .mapToInt(feed -> feed.backlog.uncounted())
                        .sum()
                + (int) flights.values().stream()
                        .filter(flight -> !flight.item.counted())
                        .count());
        flights.clear();
        setTrouble("");
        close();
    }

    void close() {
        link.close();
    }

    /** A lane's notifications for this target. Catching up is held to the lane's rate too. */
    private final class Feed {
        final Lane lane;
        final Backlog backlog = new Backlog();
        RateLimit limit = notifier.newLimit();

        Feed(Lane lane) {
            this.lane = lane;
        }
    }

    /** An inform that waits for its acknowledgement, or a trap that waits for room in the socket. */
    private final class Flight {
        final int id = notifier.nextRequestId();
        final Feed feed;
        final Item item;
        long dueAt;
        int freeCopies;

        private final Notification notification;
        private final long startedAt;
        private int copies;

        /** Why the latest copy could not be sent, or empty. */
        private String obstacle = "";

        Flight(Feed feed, Item item, long now) {
            this.feed = feed;
            this.item = item;
            notification = item.notification();
            startedAt = now;
        }

        void restart() {
            copies = 0;
            dueAt = Long.MIN_VALUE;
        }

        void proceed(long now) {
            if (rerouted && !notifier.route(notification).contains(target.name())) {
                // The view or the filter has been narrowed meanwhile.
                flights.remove(id);
                feed.backlog.settle(item);
            } else if (!target.informs()) {
                dueAt = now + FULL_BUFFER_PAUSE;
                if (transmit(false)) {
                    arrived(now);
                } else if (!obstacle.isEmpty()) {
                    failed(now);
                }
            } else if (copies <= target.retries()) {
                // A copy that could not be sent is as one that was lost.
                transmit(copies++ > 0 || !trouble.isEmpty());
                freeCopies = FREE_COPIES;
                dueAt = now + target.timeout().toNanos();
            } else {
                failed(now);
            }
        }

        boolean transmit(boolean retry) {
            obstacle = "";
            try {
                return link.send(id, notification, retry);
            } catch (IOException e) {
                obstacle = String.valueOf(e.getMessage());
            } catch (RuntimeException e) {
                obstacle = e.toString();
                LOG.debug("cannot send a notification", e);
            }
            return false;
        }

        void arrived(long now) {
            flights.remove(id);
            feed.backlog.settle(item);
            heardAt = now;
            refusal = "";
            setTrouble("");
        }

        private void failed(long now) {
            flights.remove(id);
            notifier.undelivered(item.counted() ? 0 : 1);
            boolean unsent = !obstacle.isEmpty();
            // An agent often starts before the host has its routes.
            if (item.tellsState() || (unsent && notification.type().equals(SnmpConstants.coldStart))) {
                // What the target did get goes last, lest one that it cannot take hold up the rest.
                feed.backlog.hold(item, unsent && item.rank() == Rank.HELD);
            } else {
                feed.backlog.settle(item);
            }
            probeAt = now + PROBE_PAUSE;
            String address = CanonicalForm.of(target.address());
            if (unsent) {
                setTrouble("cannot send to " + address + ": " + obstacle);
            } else if (heardAt <= startedAt) {
                setTrouble(address + " does not acknowledge informs" + (refusal.isEmpty() ? "" : ": " + refusal));
            }
        }
    }
}
