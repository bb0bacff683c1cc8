package io.vccvd.dataplane.ldp;

import io.vccvd.dataplane.pw.Negotiation;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import io.vccvd.dataplane.time.WorkQueue;
import io.vccvd.dataplane.wire.LabelEntry;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** The pseudowire labels that one session has carried towards us. They are kept whether or not a pseudowire wants them. */
final class PwBindings {
    /** A label that the neighbour gave. It has a status if the neighbour signals status. */
    record Mapping(FecElement.Pw fec, int label, Optional<Faults> status) {
        Negotiation.Offer offer() {
            return new Negotiation.Offer(
                    label,
                    fec.pwType(),
                    fec.controlWord(),
                    fec.parameters().mtu(),
                    fec.group(),
                    fec.parameters().vccv(),
                    status.isPresent(),
                    fec.parameters().description(),
                    fec.parameters().others(),
                    fec.parameters().path());
        }
    }

    private final Map<String, Integer> labels = new ConcurrentHashMap<>();
    private final Map<String, Integer> view = Collections.unmodifiableMap(labels);
    private final Neighbour neighbour;
    private final LdpSpeaker speaker;
    private final Scheduler scheduler;
    private final WorkQueue<PwSignal> work;
    /** By the name as this end writes it. */
    private final Map<PwName, Mapping> mappings = new HashMap<>();

    /** Those that an earlier session carried, and this one has not repeated (RFC 3478 §3.3). */
    private final Set<PwName> stale = new HashSet<>();

    private final Map<PwName, Timer> lateReleases = new HashMap<>();

    private final LabelRequests requests = new LabelRequests();
    private final Withdrawals withdrawn;
    /** The preference for the control word that each pseudowire last signalled with, until the neighbour's label goes. */
    private final Map<PwName, Boolean> preferences = new HashMap<>();

    PwBindings(Neighbour neighbour, LdpSpeaker speaker, Scheduler scheduler, WorkQueue<PwSignal> work) {
        this.neighbour = neighbour;
        this.speaker = speaker;
        this.scheduler = scheduler;
        this.work = work;
        withdrawn = new Withdrawals(scheduler);
    }

    /** A live view of the labels, by their FEC in words. Any thread may read it. */
    Map<String, Integer> view() {
        return view;
    }

    LabelRequests requests() {
        return requests;
    }

    Withdrawals withdrawn() {
        return withdrawn;
    }

    Optional<Mapping> get(PwName name) {
        return Optional.ofNullable(mappings.get(name));
    }

    /** Notes whether a pseudowire prefers a control word, and says whether it last signalled with the opposite. */
    boolean changePreference(PwName name, boolean controlWord) {
        return Objects.equals(preferences.put(name, controlWord), !controlWord);
    }

    void forgetPreference(PwName name) {
        preferences.remove(name);
    }

    void clear() {
        mappings.clear();
        labels.clear();
        stale.clear();
        forgetExchanges();
    }

    /** The session is lost. Its labels are stale from now on, and those that were stale already go. */
    void markStale() {
        dropStale();
        stale.addAll(mappings.keySet());
        forgetExchanges();
    }

    void dropStale() {
        List.copyOf(stale).forEach(this::remove);
    }

    int staleLabels() {
        return stale.size();
    }

    /** Tells the operator if the terms of a pseudowire rest on a stale label. */
    Negotiation noteIfStale(PwName name, Negotiation outcome) {
        return stale.contains(name) && outcome.terms().isPresent()
                ? new Negotiation(
                        outcome.terms(),
                        outcome.obstacle(),
                        "the peer is restarting: its label and its status are stale",
                        outcome.inbound(),
                        outcome.remote(),
                        outcome.remoteFaults())
                : outcome;
    }

    /** Forgets the questions that are still open, which no other session can answer. */
    void forgetExchanges() {
        requests.clear();
        withdrawn.clear();
        lateReleases.values().forEach(Timer::cancel);
        lateReleases.clear();
        preferences.clear();
    }

    /** Gives the neighbour's label back. */
    void release(PwName name, List<Tlv> why) {
        get(name).ifPresent(mapping -> {
            remove(name);
            sendRelease(mapping, why);
        });
    }

    void received(FecElement element, Message message) throws LdpException {
        switch (message.type()) {
            case Message.MAPPING -> {
                if (element instanceof FecElement.Pw fec) {
                    map(new Mapping(
                            SwitchingPoints.attach(fec, message),
                            Neighbour.labelOf(message),
                            message.word(Tlv.PW_STATUS).map(Faults::new)));
                } else {
                    Optional<Mapping> earlier = message.word(Tlv.REQUEST_ID).flatMap(requests::replacedBy);
                    if (earlier.isPresent()) {
                        map(new Mapping(
                                earlier.get().fec(),
                                Neighbour.labelOf(message),
                                earlier.get().status()));
                    }
                }
            }
            case Message.WITHDRAW -> {
                Optional<Integer> label = message.word(Tlv.GENERIC_LABEL);
                boolean wrongCBit = message.statusCode().equals(Optional.of(Status.WRONG_C_BIT.code()));
                for (Mapping mapping : matching(element)) {
                    if (label.orElse(mapping.label()) == mapping.label()) {
                        remove(mapping.fec().name().reversed());
                        if (wrongCBit) {
                            releaseUnlessReplaced(mapping);
                        }
                    }
                }
            }
            case Message.NOTIFICATION -> {
                Faults faults = new Faults(message.require(Tlv.PW_STATUS, 4).readInt());
                matching(element)
                        .forEach(mapping -> put(new Mapping(mapping.fec(), mapping.label(), Optional.of(faults))));
            }
            case Message.RELEASE -> {
                if (element instanceof FecElement.Pw fec && answersWithdrawal(fec.name(), message)) {
                    speaker.signal(neighbour, fec.name()).ifPresent(work::add);
                    return;
                }
                for (PwSignal signal : ours(element)) {
                    signal.released(message.word(Tlv.GENERIC_LABEL), message.statusCode());
                }
            }
            default -> {
                if (element instanceof FecElement.AllPseudowires) {
                    ours(element).forEach(signal -> signal.repeatMapping(message.id()));
                    return;
                }
                Optional<PwSignal> signal = element instanceof FecElement.Pw fec
                        ? speaker.signal(neighbour, fec.name())
                                .or(() -> speaker.signal(neighbour, fec.name().reversed()))
                        : Optional.empty();
                signal.orElseThrow(() -> new LdpException(Status.NO_ROUTE)).requested(message.id());
            }
        }
    }

    /** The pseudowires whose labels of ours an element names. They are all in group 0. */
    private List<PwSignal> ours(FecElement element) {
        if (element instanceof FecElement.Pw fec) {
            return speaker.signal(neighbour, fec.name()).stream().toList();
        }
        return speaker.signals(neighbour).stream()
                .filter(signal -> switch (element) {
                    case FecElement.Group group ->
                        group.group() == 0 && group.generalized() == signal.name() instanceof PwName.Attachments;
                    case FecElement.AllPseudowires all -> all.covers(signal.name(), signal.pwType(), 0);
                    default -> true;
                })
                .toList();
    }

    /** A release that names no label, and has a complaint of its own, is about the present label. */
    private boolean answersWithdrawal(PwName name, Message release) throws LdpException {
        Optional<Integer> label = release.word(Tlv.GENERIC_LABEL);
        boolean complains = release.statusCode()
                .filter(code -> code != 0 && code != Status.WRONG_C_BIT.code())
                .isPresent();
        return (label.isPresent() || !complains) && withdrawn.isAnswer(name, label);
    }

    /**
     * RFC 8077 §7.2 says not to answer a withdrawal for "Wrong C-bit", since a new mapping follows it at once. FRR holds
     * that mapping back until it has an answer, so one is sent if the mapping does not come.
     */
    private void releaseUnlessReplaced(Mapping mapping) {
        PwName name = mapping.fec().name().reversed();
        Timer timer = scheduler.silenceTimer(() -> {
            lateReleases.remove(name);
            sendRelease(mapping, List.of());
        });
        lateReleases.put(name, timer);
        timer.set(scheduler.now() + PwSignal.PATIENCE);
    }

    private void map(Mapping mapping) {
        PwName name = mapping.fec().name().reversed();
        Optional.ofNullable(lateReleases.remove(name)).ifPresent(Timer::cancel);
        requests.answered(name);
        if (stale.contains(name)) {
            // The new mapping replaces it, even if that one is refused.
            remove(name);
        }
        Optional<PwSignal> signal = speaker.signal(neighbour, name);
        if (signal.isEmpty() && name instanceof PwName.Attachments) {
            // RFC 8077 §6.2.3. The peer offers it again when it gets ours.
            sendRelease(mapping, List.of(Status.UNRECOGNIZED_TAI.tlv()));
        } else if (mapping.label() < LabelEntry.FIRST_UNRESERVED
                || (signal.isEmpty() && mappings.size() >= Neighbour.MAX_RETAINED)) {
            sendRelease(mapping, List.of());
        } else {
            put(mapping);
            signal.ifPresent(PwSignal::mapped);
        }
    }

    private List<Mapping> matching(FecElement element) {
        return switch (element) {
            case FecElement.Pw fec ->
                get(fec.name().reversed()).filter(mapping -> mapping.fec().pwType() == fec.pwType()).stream()
                        .toList();
            case FecElement.Group group ->
                mappings.values().stream()
                        .filter(mapping -> mapping.fec().group() == group.group()
                                && mapping.fec().name() instanceof PwName.Attachments == group.generalized())
                        .toList();
            case FecElement.Wildcard _ -> List.copyOf(mappings.values());
            case FecElement.AllPseudowires all ->
                mappings.values().stream()
                        .filter(mapping -> all.covers(
                                mapping.fec().name(),
                                mapping.fec().pwType(),
                                mapping.fec().group()))
                        .toList();
            case FecElement.Prefix _, FecElement.AllPrefixes _ -> List.of();
        };
    }

    private void put(Mapping mapping) {
        PwName name = mapping.fec().name().reversed();
        mappings.put(name, mapping);
        labels.put(mapping.fec().name().toString(), mapping.label());
        speaker.signal(neighbour, name).ifPresent(work::add);
    }

    private void remove(PwName name) {
        mappings.remove(name);
        stale.remove(name);
        labels.remove(name.reversed().toString());
        if (speaker.signal(neighbour, name).isEmpty()) {
            preferences.remove(name);
        }
        speaker.signal(neighbour, name).ifPresent(work::add);
    }

    private void sendRelease(Mapping mapping, List<Tlv> why) {
        neighbour.send(
                Message.RELEASE,
                Stream.of(mapping.fec().tlvs(false), List.of(Tlv.of(Tlv.GENERIC_LABEL, mapping.label())), why)
                        .flatMap(List::stream)
                        .toList());
    }
}
