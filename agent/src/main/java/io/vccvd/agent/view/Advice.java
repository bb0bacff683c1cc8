package io.vccvd.agent.view;

import io.vccvd.agent.managed.Names;
import io.vccvd.dataplane.pw.DownReason;
import java.util.List;
import java.util.stream.Stream;

/** The next thing to check, for each reason that a pseudowire or an LSP is down. */
final class Advice {
    private Advice() {}

    /** The rows of a detail view that explain why an entry is down. There are none while it is up. */
    static Stream<List<String>> rows(Entry entry) {
        return Stream.concat(
                entry.optional("state/bfd/unexpected-source").stream().map(source -> List.of("Receives", source)),
                entry.optional("state/down-reason").stream().map(reason -> List.of("Check", of(reason))));
    }

    /** A newer agent may know more reasons. */
    private static String of(String name) {
        return Stream.of(DownReason.values())
                .filter(reason -> Names.of(reason).equals(name))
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
                "labels, addresses and VCCV types at both ends; 'vccvd show counters' names what arrives and is refused";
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
