package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.wire.LabelEntry;
import java.util.List;
import java.util.OptionalInt;

/** How a tunnel's packets cross the network. */
public sealed interface Transport {
    /**
     * MPLS in UDP (RFC 7510).
     *
     * @param outLabels transport labels to push, outermost first
     * @param inLabel a transport label that may arrive above the pseudowire's
     */
    record MplsUdp(int localPort, int remotePort, List<Integer> outLabels, OptionalInt inLabel) implements Transport {
        public static final int PORT = 6635;
        public static final int MAX_OUT_LABELS = 8;

        public MplsUdp {
            outLabels = List.copyOf(outLabels);
            if (Math.min(localPort, remotePort) < 1 || Math.max(localPort, remotePort) > 0xFFFF) {
                throw new IllegalArgumentException("a UDP port is 1 to 65535");
            }
            if (outLabels.size() > MAX_OUT_LABELS) {
                throw new IllegalArgumentException("a tunnel pushes at most " + MAX_OUT_LABELS + " labels");
            }
            outLabels.stream()
                    .filter(label -> !LabelEntry.isExplicitNull(label))
                    .forEach(Setup::checkLabel);
            inLabel.ifPresent(Setup::checkLabel);
        }

        /** Without transport labels. */
        public MplsUdp(int localPort, int remotePort) {
            this(localPort, remotePort, List.of(), OptionalInt.empty());
        }
    }
}
