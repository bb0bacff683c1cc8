package io.vccvd.agent.mib;

import io.vccvd.agent.managed.state.ClearableCounters;
import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.dataplane.bfd.BfdAuthentication;
import io.vccvd.dataplane.bfd.BfdHistory;
import io.vccvd.dataplane.bfd.BfdPacket;
import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.tp.LspStatus;
import java.net.InetAddress;
import java.util.Optional;
import java.util.OptionalLong;

/** A row of the BFD tables: a session, as it was at one moment. */
sealed interface BfdRow {
    static Optional<BfdRow> of(ManagedPseudowire pseudowire) {
        PseudowireStatus status = pseudowire.status();
        return status.bfd().map(bfd -> new OfPseudowire(pseudowire, status, bfd));
    }

    static Optional<BfdRow> of(ManagedLsp lsp) {
        LspStatus status = lsp.status();
        return status.bfd().map(bfd -> new OfLsp(lsp, status, bfd));
    }

    BfdStatus bfd();

    BfdParameters parameters();

    Optional<BfdAuthentication> authentication();

    default BfdHistory history() {
        return counters().bfdHistory();
    }

    InetAddress localAddress();

    InetAddress remoteAddress();

    /** 0 for none. */
    int ifIndex();

    /** 0 unless it is in UDP. */
    int sourcePort();

    /** Whether it is an initiator of Seamless BFD, which sets the Demand bit and has another port. */
    default boolean isSeamless() {
        return false;
    }

    default int destinationPort() {
        return isSeamless() ? BfdPacket.SBFD_UDP_PORT : BfdPacket.UDP_PORT;
    }

    boolean checksTtl();

    ClearableCounters counters();

    OptionalLong lastDrop();

    long discontinuity();

    record OfPseudowire(ManagedPseudowire pseudowire, PseudowireStatus status, BfdStatus bfd) implements BfdRow {
        @Override
        public BfdParameters parameters() {
            return status.config().bfd();
        }

        @Override
        public Optional<BfdAuthentication> authentication() {
            return status.config().authentication();
        }

        @Override
        public InetAddress localAddress() {
            return status.tunnel().localAddress();
        }

        @Override
        public InetAddress remoteAddress() {
            return status.tunnel().remoteAddress();
        }

        @Override
        public int ifIndex() {
            return pseudowire.ifIndex();
        }

        @Override
        public int sourcePort() {
            return status.bfdSourcePort();
        }

        @Override
        public boolean isSeamless() {
            return status.selection().bfd().isEmpty();
        }

        @Override
        public boolean checksTtl() {
            return status.config().ttlCheck();
        }

        @Override
        public ClearableCounters counters() {
            return pseudowire.counters();
        }

        @Override
        public OptionalLong lastDrop() {
            return pseudowire.pseudowire().lastBfdDrop();
        }

        @Override
        public long discontinuity() {
            return pseudowire.discontinuity();
        }
    }

    /** Its addresses are the Node_IDs of its ends. */
    record OfLsp(ManagedLsp lsp, LspStatus status, BfdStatus bfd) implements BfdRow {
        @Override
        public BfdParameters parameters() {
            return status.config().monitoring().orElseThrow().bfd();
        }

        @Override
        public Optional<BfdAuthentication> authentication() {
            return status.config().monitoring().orElseThrow().authentication();
        }

        @Override
        public InetAddress localAddress() {
            return status.outbound().source().node().address();
        }

        @Override
        public InetAddress remoteAddress() {
            return status.outbound().destination().node().address();
        }

        @Override
        public int ifIndex() {
            return 0;
        }

        @Override
        public int sourcePort() {
            return 0;
        }

        @Override
        public boolean checksTtl() {
            return false;
        }

        @Override
        public ClearableCounters counters() {
            return lsp.counters();
        }

        @Override
        public OptionalLong lastDrop() {
            return lsp.lsp().lastBfdDrop();
        }

        @Override
        public long discontinuity() {
            return lsp.discontinuity();
        }
    }
}
