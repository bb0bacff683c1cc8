package io.vccvd.dataplane.ping;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.NodeId;
import org.jspecify.annotations.Nullable;

/** Works out the return code that an echo request deserves (RFC 8029 §4.4, RFC 6426 §2). */
final class EchoJudge {
    static final int MALFORMED = 1;
    static final int NOT_UNDERSTOOD = 2;
    static final int PAD = 3;
    static final int REPLY_TOS = 10;

    private static final int INTERFACE_AND_LABEL_STACK = 7;
    private static final int BFD_DISCRIMINATOR = 15;

    private static final int MAPPING_MISMATCH = 5;
    private static final int NO_LABEL_ENTRY = 11;

    /** The FEC that the request named, once it has been judged to be the label's. */
    @Nullable
    Fec target;

    /** The FEC that the request named, if that belongs to another label of this node. */
    @Nullable
    Fec misdirected;

    /** The type of the request's downstream mapping, or 0. */
    int mappingType;

    private final Tlvs subTlvs = new Tlvs();
    private int targetType;
    private int targetValue;
    private int targetLength;

    /** Reads the request's TLVs to their end. */
    int judge(Tlvs tlvs, Responder responder) {
        target = null;
        misdirected = null;
        mappingType = 0;
        boolean hasTarget = false;
        boolean understood = true;
        boolean mappingAgrees = true;
        int sources = 0;
        int destinations = 0;
        while (tlvs.advance()) {
            boolean sound = switch (tlvs.type()) {
                case LspEcho.TARGET_FEC_STACK -> {
                    hasTarget = true;
                    yield findTarget(tlvs);
                }
                case PAD -> tlvs.length() > 0;
                case BFD_DISCRIMINATOR -> tlvs.length() == Integer.BYTES;
                case OnDemandCv.SOURCE -> tlvs.length() == NodeId.SIZE && ++sources == 1;
                case OnDemandCv.DESTINATION -> tlvs.length() == NodeId.SIZE && ++destinations == 1;
                case DownstreamMapping.DEPRECATED, DownstreamMapping.DETAILED -> {
                    mappingType = tlvs.type();
                    boolean whole = DownstreamMapping.isWhole(tlvs.slice());
                    mappingAgrees = responder.label() == 0
                            || (whole && DownstreamMapping.agrees(mappingType, tlvs.slice(), responder.label()));
                    yield whole || responder.label() == 0;
                }
                default -> true;
            };
            if (!sound) {
                return MALFORMED;
            }
            understood &= isUnderstood(tlvs);
        }
        if (tlvs.truncated() || !hasTarget) {
            return MALFORMED;
        }
        return understood ? validate(tlvs.buffer(), responder, mappingAgrees) : NOT_UNDERSTOOD;
    }

    private int validate(ByteBuf buffer, Responder responder, boolean mappingAgrees) {
        Fec named = responder.known().find(targetType, buffer, targetValue, targetLength);
        if (responder.names().isEmpty()) {
            return NO_LABEL_ENTRY;
        } else if (!mappingAgrees) {
            return MAPPING_MISMATCH;
        } else if (named == null && targetType != Fec.NIL) {
            return MultiSegment.NO_MAPPING;
        } else if (named != null && !responder.names().contains(named)) {
            misdirected = named;
            return LspEcho.OTHER_LABEL;
        }
        target = named;
        return responder
                .transit()
                .map(onward -> onward.outLabel().isPresent() ? LspEcho.SWITCHED : MultiSegment.NO_FORWARDING)
                .orElse(LspEcho.EGRESS);
    }

    /**
     * Finds the last FEC of the current TLV that names a path: reserved and entropy labels below it name none. A stack
     * of Nil FECs alone asks for no validation (§4.4.1).
     */
    private boolean findTarget(Tlvs tlvs) {
        boolean found = false;
        for (subTlvs.inside(tlvs); subTlvs.advance(); ) {
            if (!subTlvs.optional() && (!found || Fec.namesAPath(subTlvs.type()))) {
                targetType = subTlvs.type();
                targetValue = subTlvs.value();
                targetLength = Fec.significantLength(targetType, tlvs.buffer(), targetValue, subTlvs.length());
                found = true;
            }
        }
        return found && !subTlvs.truncated() && targetLength >= 0;
    }

    /** Whether the current TLV is one that need not be returned as errored. */
    boolean isUnderstood(Tlvs tlvs) {
        return switch (tlvs.type()) {
            case LspEcho.TARGET_FEC_STACK -> fecsAreKnown(tlvs);
            case DownstreamMapping.DEPRECATED,
                    DownstreamMapping.DETAILED,
                    PAD,
                    LspEcho.VENDOR,
                    REPLY_TOS,
                    OnDemandCv.SOURCE,
                    OnDemandCv.DESTINATION -> true;
            // BFD here is configured at both ends, and learns the discriminator from its own packets (RFC 5885 §3.1).
            case BFD_DISCRIMINATOR -> true;
            // These mean something only in a reply. A request that repeats them asks for nothing.
            case INTERFACE_AND_LABEL_STACK, LspEcho.ERRORED_TLVS, OnDemandCv.REVERSE_PATH -> true;
            default -> tlvs.optional();
        };
    }

    private boolean fecsAreKnown(Tlvs tlvs) {
        for (subTlvs.inside(tlvs); subTlvs.advance(); ) {
            if (!subTlvs.optional() && !Fec.isKnown(subTlvs.type())) {
                return false;
            }
        }
        return true;
    }
}
