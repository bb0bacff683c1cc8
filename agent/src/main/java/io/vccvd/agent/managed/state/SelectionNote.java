package io.vccvd.agent.managed.state;

import io.vccvd.dataplane.bfd.SbfdConfig;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.pw.Terms;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CvType;
import java.util.List;
import java.util.Optional;

/** Says why a pseudowire has less VCCV than it was configured with, and what would give it more. */
public final class SelectionNote {
    private static final String STATUS_TYPES = "set vccv/bfd/status-types-when-signalled";

    /** In draft-ietf-pwe3-vccv-10 §5.2.1, the CC bit of the V-bit and the CV bit of BFD. RFC 5085 reserves both on L2TPv3. */
    private static final Capabilities DRAFT_BITS = new Capabilities(0x08, 0x02);

    private static final String SBFD_NEEDS_ACH = "no S-BFD: sbfd-ach is in common, but needs a control word";

    private SelectionNote() {}

    public static Optional<String> of(PseudowireStatus status) {
        if (status.negotiation()
                .terms()
                .filter(terms -> isLeftToFarEnds(status, terms))
                .isPresent()) {
            return Optional.of("no BFD here: it is a switch's segment, and BFD runs between the far ends");
        }
        Capabilities configured = status.config().capabilities();
        boolean lacksBfd =
                !bfdTypes(configured).isEmpty() && status.selection().bfd().isEmpty();
        return status.negotiation()
                .terms()
                .filter(_ -> configured.cvMask() != 0
                        && (status.selection().channel().isEmpty() || lacksBfd))
                .map(terms -> explain(terms, lacksBfd))
                .or(() -> status.negotiation().terms().flatMap(terms -> ofSbfd(status, terms)));
    }

    /** Only a switch keeps a pseudowire from running the BFD that its terms select. */
    private static boolean isLeftToFarEnds(PseudowireStatus status, Terms terms) {
        return status.selection().bfd().isEmpty()
                && terms.selection(false).bfd().isPresent();
    }

    private static Optional<String> ofSbfd(PseudowireStatus status, Terms terms) {
        if (status.selection().sbfd().isPresent()) {
            return status.config()
                    .sbfd()
                    .filter(own -> own.learning(terms.peerReflector()).equals(SbfdConfig.NO_DISCRIMINATORS))
                    .map(
                            _ ->
                                    "no S-BFD: set vccv/sbfd/local-discriminator to reflect, or remote-discriminator to initiate");
        } else if (!hasSbfd(status.config().capabilities())) {
            return Optional.empty();
        }
        return Optional.of(
                hasSbfd(terms.sent().and(terms.received()))
                        ? SBFD_NEEDS_ACH
                        : "the two ends have no S-BFD type in common");
    }

    private static boolean hasSbfd(Capabilities capabilities) {
        return capabilities.allCvTypes().stream().anyMatch(CvType::isSbfd);
    }

    static String explain(Terms terms, boolean lacksBfd) {
        Capabilities remote = terms.received();
        Capabilities common = terms.sent().and(remote);
        if (remote.ccMask() == 0 || remote.cvMask() == 0) {
            return "the peer advertised no VCCV";
        }
        Optional<CvType> withStatus = terms.selection(true).bfd();
        if (withStatus.isPresent()) {
            return "no BFD: " + CanonicalForm.of(withStatus.get())
                    + " is in common, but it signals status, which the control " + "protocol already does; "
                    + STATUS_TYPES + " to use it";
        }
        if (!terms.numbers().isMpls() && !remote.and(DRAFT_BITS).equals(Capabilities.NONE)) {
            return "the peer sets the L2TP bits of draft-ietf-pwe3-vccv-10, which RFC 5085 and RFC 5885 replaced; "
                    + "use a static session";
        }
        if (common.ccMask() == 0) {
            return "the two ends have no CC type in common";
        }
        if (!bfdTypes(common).isEmpty()) {
            return "the BFD types in common need a control word";
        }
        if (!lacksBfd && hasSbfd(common)) {
            return SBFD_NEEDS_ACH;
        }
        List<CvType> theirs = bfdTypes(remote);
        if (!lacksBfd || theirs.isEmpty()) {
            return "the two ends have no " + (lacksBfd ? "BFD" : "CV") + " type in common";
        }
        boolean allSignalStatus = terms.statusSignalled() && theirs.stream().allMatch(CvType::signalsStatus);
        return "the two ends have no BFD type in common: add one of the peer's (" + CanonicalForm.of(theirs)
                + ") to cv-types" + (allSignalStatus ? ", and " + STATUS_TYPES : "");
    }

    private static List<CvType> bfdTypes(Capabilities capabilities) {
        return capabilities.cvTypes().stream().filter(CvType::isBfd).toList();
    }
}
