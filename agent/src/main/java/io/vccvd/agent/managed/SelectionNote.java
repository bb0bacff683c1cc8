package io.vccvd.agent.managed;

import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CvType;
import java.util.List;
import java.util.Optional;

/** Says why a pseudowire has less VCCV than it was configured with. */
public final class SelectionNote {
    private SelectionNote() {}

    public static Optional<String> of(PseudowireStatus status) {
        Capabilities configured = status.config().capabilities();
        Capabilities common = status.local().and(status.remote());
        boolean lacksBfd = configured.cvTypes().stream().anyMatch(CvType::isBfd)
                && status.selection().bfd().isEmpty();
        if (status.negotiation().terms().isEmpty()
                || configured.cvMask() == 0
                || (status.selection().channel().isPresent() && !lacksBfd)) {
            return Optional.empty();
        }
        if (status.remote().ccMask() == 0 || status.remote().cvMask() == 0) {
            return Optional.of("the peer advertised no VCCV");
        }
        if (common.ccMask() == 0) {
            return Optional.of("the two ends have no CC type in common");
        }
        List<CvType> bfd = common.cvTypes().stream().filter(CvType::isBfd).toList();
        if (bfd.isEmpty()) {
            return Optional.of("the two ends have no " + (lacksBfd ? "BFD" : "CV") + " type in common");
        }
        return Optional.of(
                status.negotiation().terms().get().statusSignalled()
                                && bfd.stream().allMatch(CvType::signalsStatus)
                        ? "the BFD types in common signal status, which the control protocol already does"
                        : "the BFD types in common need a control word");
    }
}
