package io.vccvd.agent.view;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What the views of a pseudowire say of its Seamless BFD. */
final class SbfdRows {
    private static final String INITIATOR = "state/sbfd/initiator";

    private SbfdRows() {}

    static List<List<String>> of(Entry pseudowire) {
        Optional<List<String>> initiator = pseudowire
                .optional("state/sbfd/remote-discriminator")
                .map(target -> List.of(
                        "S-BFD initiator",
                        "%s, to %s every %s; %s of %s answered; failures: %s"
                                .formatted(
                                        pseudowire.at(INITIATOR + "/local-state"),
                                        target,
                                        pseudowire.interval(INITIATOR + "/interval"),
                                        pseudowire.at("state/sbfd/responses"),
                                        pseudowire.at("state/sbfd/requests"),
                                        pseudowire.at(INITIATOR + "/failure-count"))));
        Optional<List<String>> reflector = pseudowire
                .optional("state/sbfd/local-discriminator")
                .map(own -> List.of(
                        "S-BFD reflector",
                        "for %s; %s answered".formatted(own, pseudowire.at("state/sbfd/reflected"))));
        return Stream.concat(initiator.stream(), reflector.stream()).toList();
    }

    /** What to check, if the initiator gets no response and a BFD session has no more to say. */
    static Optional<String> advice(Entry pseudowire) {
        boolean hasBfd = (" " + pseudowire.at("state/vccv/selected-cv-types")).contains(" bfd-");
        boolean unanswered = pseudowire.at(INITIATOR + "/local-state").equals("down")
                && !pseudowire.has(INITIATOR + "/remote-state");
        return unanswered && (!hasBfd || pseudowire.at("state/bfd/local-state").equals("up"))
                ? Optional.of("that the peer's vccv/sbfd/local-discriminator is "
                        + pseudowire.at("state/sbfd/remote-discriminator")
                        + ", and the path both ways: S-BFD cannot tell which direction is broken")
                : Optional.empty();
    }
}
