package io.vccvd.agent.view;

import java.util.ArrayList;
import java.util.List;

/** What a pseudowire's detail says of its flows. */
final class FlowView {
    private FlowView() {}

    /** Rows for the part that compares this end with the peer. There are none unless flows are to be spread. */
    static List<List<String>> rows(Entry pseudowire) {
        List<List<String>> rows = new ArrayList<>();
        if (pseudowire.has("state/flows/label-sent")) {
            rows.add(List.of(
                    "Flow label",
                    directions(pseudowire, "flow-label/transmit", "flow-label/receive"),
                    pseudowire.has("state/signalling/remote-control-word")
                            ? directions(pseudowire, "state/flows/remote-transmit", "state/flows/remote-receive")
                            : "-"));
            rows.add(List.of(
                    "Flow label in use",
                    directions(pseudowire, "state/flows/label-sent", "state/flows/label-expected")));
        }
        if (isTrue(pseudowire, "state/flows/source-port-per-flow")) {
            rows.add(List.of("UDP source port", "per-flow"));
        }
        return rows;
    }

    private static String directions(Entry pseudowire, String transmit, String receive) {
        if (isTrue(pseudowire, transmit)) {
            return isTrue(pseudowire, receive) ? "transmit receive" : "transmit";
        }
        return isTrue(pseudowire, receive) ? "receive" : "none";
    }

    private static boolean isTrue(Entry pseudowire, String leaf) {
        return pseudowire.at(leaf).equals("true");
    }
}
