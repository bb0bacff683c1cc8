package io.vccvd.agent.view;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.dataplane.pw.DownReason;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The next thing to check, for each reason that a pseudowire or an LSP is down. */
final class Advice {
    private Advice() {}

    /** The reasons which say only that nothing valid arrives, so that what does arrive says more. */
    private static final Set<String> SILENCES = Set.of("bfd-not-established", "receive-defect", "ping-loss");

    /** The rows of a detail view that explain what is wrong with an entry. There are none while nothing is. */
    static Stream<List<String>> rows(Entry entry) {
        return Stream.of(
                        entry.optional("state/bfd/unexpected-source").map(source -> List.of("Receives", source)),
                        entry.optional("state/cross-connection").map(text -> List.of("Cross-connected", text)),
                        check(entry).map(text -> List.of("Check", text)),
                        entry.optional("state/core-mtu").map(text -> List.of("Core MTU", text)))
                .flatMap(Optional::stream);
    }

    private static Optional<String> check(Entry entry) {
        Optional<String> reason = entry.optional("state/down-reason");
        Optional<String> refusal = entry.optional("state/refusal").map(Advice::ofRefusal);
        if (reason.isEmpty()) {
            return entry.caveats().stream()
                    .filter(caveat -> refusal.isEmpty() || !caveat.equals("unverified"))
                    .flatMap(caveat -> (caveat.equals("refusing-packets") ? refusal : ofCaveat(caveat)).stream())
                    .findFirst();
        }
        if (!SILENCES.contains(reason.get())) {
            return reason.map(Advice::of);
        }
        if (entry.has("state/cross-connection")) {
            return Optional.of("the cross-connection first");
        }
        if (entry.at("state/bfd/local-state").equals("init")) {
            return Optional.of(
                    "the way from here to the peer, which is heard but does not hear this end: the out-label or remote session ID here, the path, and 'vccvd show counters' there");
        }
        return refusal.or(() -> SbfdRows.advice(entry)).or(() -> reason.map(Advice::of));
    }

    private static Optional<String> ofCaveat(String caveat) {
        return Optional.ofNullable(
                switch (caveat) {
                    case "circuit-down" -> "the customer's port at this end";
                    case "remote-circuit-down" -> "the customer's port at the peer, which signals that it is down";
                    case "unverified" -> "with 'vccvd ping': no BFD session or periodic ping shows that it works";
                    default -> null;
                });
    }

    private static String ofRefusal(String discard) {
        String what = switch (discard) {
            case "unsolicited-vccv", "bfd-not-selected" -> "control-word, cc-types and cv-types at both ends";
            case "wrong-source" ->
                "the tunnel's addresses at both ends, and whether another peer, or a loop back to this end, sends with this label";
            case "bad-ttl" -> "ttl-check, which must be off for a peer that sends BFD with a TTL under 255";
            case "wrong-transport-label" -> "the tunnel's in-label here, and the labels that the peer pushes";
            case "control-word-mismatch" -> "control-word at both ends";
            case "flow-label-mismatch" -> "that flow-label receive here is the same as transmit at the peer";
            case "unknown-channel-type" -> "legacy-channel-type, status-messages and vccv/mpls-tp at both ends";
            case "bfd-authentication" -> "BFD's authentication type and keys at both ends";
            case "bfd-wrong-discriminator" ->
                "the peer's out-labels and any S-BFD discriminators, if this lasts: its BFD is meant for another session";
            case "cookie-mismatch" -> "the cookies at both ends";
            case "sublayer-or-cookie-mismatch" -> "control-word and the cookies at both ends";
            default -> "what the peer sends, with 'vccvd capture'";
        };
        return what + "; packets arrive, and are discarded as " + discard;
    }

    /** A newer agent may know more reasons. */
    private static String of(String name) {
        return Stream.of(DownReason.values())
                .filter(reason -> CanonicalForm.of(reason).equals(name))
                .map(Advice::of)
                .findAny()
                .orElse("-");
    }

    private static String of(DownReason reason) {
        return switch (reason) {
            case ADMIN_DOWN -> "enabled and in-service at this end";
            case BFD_ADMIN_DOWN -> "the admin-down setting of BFD at this end";
            case REMOTE_ADMIN_DOWN -> "whether the peer has disabled it, deleted it or been stopped";
            case BFD_NOT_ESTABLISHED ->
                "labels, addresses and VCCV types at both ends, the path, and that the peer runs; 'vccvd show counters' names what arrives and is refused";
            case RECEIVE_DEFECT -> "the path from the peer to here: nothing arrives";
            case TRANSMIT_DEFECT -> "the path from here to the peer: it says that it does not hear this end";
            case TUNNEL_DOWN -> "the tunnel's interface and next hop, or the LSP that it rides: 'vccvd show tunnels'";
            case PING_LOSS -> "which direction is broken: 'vccvd ping --diagnose'";
            case REMOTE_FAULT -> "the peer, which signals the remote faults";
            case SIGNALLING_DOWN -> "the session with the peer: 'vccvd show ldp' or 'vccvd show l2tp'";
            case NOT_SIGNALLED -> "that the peer has this pseudowire, with the same PW ID or names";
            case MTU_MISMATCH -> "mtu at both ends, which must be equal";
            case TYPE_MISMATCH -> "pw-type at both ends, which must be equal";
            case CONTROL_WORD_MISMATCH -> "control-word at both ends";
            case MIS_CONNECTIVITY ->
                "the labels along the path, and the identifiers at both ends: 'vccvd trace' names the node";
            case REMOTE_STANDBY -> "the peer's redundancy: it holds this pseudowire in standby, so no frames cross";
            case INVALID_PARAMETERS -> "the peer's settings that the line Signalling names";
            case LSP_INCOMPLETE -> "that each side has an in-label and an out-label at this node";
        };
    }
}
