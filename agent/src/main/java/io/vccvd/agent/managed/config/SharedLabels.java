package io.vccvd.agent.managed.config;

import io.vccvd.agent.managed.state.Lsps;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.EntryList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds the pseudowires and LSPs that send to one peer with one label or session ID. That is valid, since an operator
 * who swaps two labels passes through it, but while it lasts the peer takes the frames of both for one's.
 */
public final class SharedLabels {
    private record Use(String peer, String kind, String number) {}

    private final EntryList tunnels;
    private final Map<Use, DataPath> first = new HashMap<>();
    private final List<String> warnings = new ArrayList<>();

    private SharedLabels(Container root) {
        tunnels = root.list(Pseudowires.TUNNELS);
    }

    /** A warning for each but the first of those that share a number, in a valid configuration. */
    public static List<String> in(Container root) {
        SharedLabels search = new SharedLabels(root);
        root.list(Pseudowires.LIST).stream().forEach(pseudowire -> {
            search.note(pseudowire, "tunnel", "static-mpls/out-label", "out-label");
            search.note(pseudowire, "tunnel", "static-l2tp/remote-session-id", "remote-session-id");
        });
        root.list(Lsps.LIST).stream().forEach(lsp -> {
            search.note(lsp, "toward-a/tunnel", "toward-a/out-label", "out-label");
            search.note(lsp, "toward-z/tunnel", "toward-z/out-label", "out-label");
        });
        return List.copyOf(search.warnings);
    }

    private void note(Container entry, String tunnelLeaf, String numberLeaf, String kind) {
        entry.optional(numberLeaf).ifPresent(number -> {
            String peer = tunnels.get(entry.text(tunnelLeaf)).orElseThrow().text("remote-address");
            DataPath path = DataPath.entry(entry.schema(), entry.text("name"));
            DataPath other = first.putIfAbsent(new Use(peer, kind, number), path);
            if (other != null) {
                warnings.add("%s and %s both have the %s %s toward %s, which cannot tell their packets apart"
                        .formatted(other.describe(), path.describe(), kind, number, peer));
            }
        });
    }
}
