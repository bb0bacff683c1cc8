package io.vccvd.dataplane.vccv.channel;

import io.vccvd.dataplane.bfd.MepId;
import io.vccvd.dataplane.bfd.SbfdConfig;
import io.vccvd.dataplane.forward.PwHeader;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.Selection;
import io.vccvd.dataplane.wire.IpAddress;
import java.util.Optional;

/**
 * What a control channel is set up with. Other terms need another channel (RFC 5085 §4).
 *
 * @param header what precedes the pseudowire's packets; empty, with nothing selected, while the peer's label is unknown
 * @param inbound the label or session ID that packets arrive with, or 0
 * @param controlWord whether packets arrive with a control word or a sublayer
 * @param advertised the types that this end accepts
 * @param received the types that the peer accepts
 * @param legacyChannelType whether IP travels on channel type 0
 * @param statusMessages whether the messages of RFC 6478 apply to this pseudowire
 * @param sbfd the discriminators of Seamless BFD; if empty, its packets are taken as those of an unknown protocol
 * @param proactiveCv present if BFD without IP takes the form of RFC 6428
 */
public record ChannelTerms(
        IpAddress local,
        IpAddress remote,
        boolean mpls,
        Optional<PwHeader> header,
        int inbound,
        boolean controlWord,
        Capabilities advertised,
        Capabilities received,
        Selection selection,
        boolean legacyChannelType,
        boolean statusMessages,
        TargetFecs names,
        Optional<SbfdConfig> sbfd,
        Optional<MepIds> proactiveCv,
        Optional<? extends ReplyPath> outOfBand) {
    /** The identifiers that the two ends put in their CV messages. */
    public record MepIds(MepId local, MepId remote) {}

    /** Whether what is sent on the channel has an associated channel header. */
    boolean sendsAch() {
        return selection.channel().filter(type -> type.hasAch(controlWord)).isPresent();
    }
}
