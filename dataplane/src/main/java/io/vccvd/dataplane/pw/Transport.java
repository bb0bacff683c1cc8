package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.wire.LabelEntry;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;

/** How a tunnel's packets cross the network. */
public sealed interface Transport {
    /** A transport whose pseudowires are told apart by a label. */
    sealed interface Mpls extends Transport {
        int MAX_OUT_LABELS = 8;

        /** The transport labels to push, outermost first. */
        List<Integer> outLabels();

        /** A transport label that may arrive above the pseudowire's. */
        OptionalInt inLabel();
    }

    /** MPLS in UDP (RFC 7510). */
    record MplsUdp(int localPort, int remotePort, List<Integer> outLabels, OptionalInt inLabel) implements Mpls {
        public static final int PORT = 6635;

        public MplsUdp {
            checkPorts(localPort, remotePort);
            outLabels = checkLabels(outLabels, inLabel);
        }

        /** Without transport labels. */
        public MplsUdp(int localPort, int remotePort) {
            this(localPort, remotePort, List.of(), OptionalInt.empty());
        }
    }

    /**
     * MPLS on an Ethernet interface.
     *
     * @param interfaceName empty for a tunnel that is {@linkplain #routed routed}
     * @param nextHop whose MAC address the kernel is asked for; empty for the tunnel's remote address
     * @param nextHopMac a MAC address, in the low 48 bits, to use without asking
     */
    record MplsEthernet(
            String interfaceName,
            Optional<InetAddress> nextHop,
            OptionalLong nextHopMac,
            List<Integer> outLabels,
            OptionalInt inLabel)
            implements Mpls {
        public MplsEthernet {
            outLabels = checkLabels(outLabels, inLabel);
        }

        /** A tunnel whose interface and next hop are those of the kernel's route to its remote address. */
        public static MplsEthernet routed(List<Integer> outLabels, OptionalInt inLabel) {
            return new MplsEthernet("", Optional.empty(), OptionalLong.empty(), outLabels, inLabel);
        }

        public boolean isRouted() {
            return interfaceName.isEmpty();
        }
    }

    /** An MPLS-TP LSP that ends at this node, by its name. The labels are the LSP's. */
    record MplsTp(String lsp) implements Mpls {
        @Override
        public List<Integer> outLabels() {
            return List.of();
        }

        @Override
        public OptionalInt inLabel() {
            return OptionalInt.empty();
        }
    }

    /** L2TPv3 in UDP (RFC 3931 §4.1.2). */
    record L2tpUdp(int localPort, int remotePort) implements Transport {
        public static final int PORT = 1701;

        public L2tpUdp {
            checkPorts(localPort, remotePort);
        }
    }

    /** L2TPv3 directly in IP (RFC 3931 §4.1.1). */
    record L2tpIp() implements Transport {
        public static final int PROTOCOL = 115;
    }

    private static void checkPorts(int local, int remote) {
        if (Math.min(local, remote) < 1 || Math.max(local, remote) > 0xFFFF) {
            throw new IllegalArgumentException("a UDP port is 1 to 65535");
        }
    }

    private static List<Integer> checkLabels(List<Integer> out, OptionalInt in) {
        if (out.size() > Mpls.MAX_OUT_LABELS) {
            throw new IllegalArgumentException("a tunnel pushes at most " + Mpls.MAX_OUT_LABELS + " labels");
        }
        out.stream().filter(label -> !LabelEntry.isExplicitNull(label)).forEach(LabelEntry::checkUnreserved);
        in.ifPresent(LabelEntry::checkUnreserved);
        return List.copyOf(out);
    }
}
