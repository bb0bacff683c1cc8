package io.vccvd.dataplane.tp;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.vccvd.dataplane.ping.Fec;
import io.vccvd.dataplane.wire.Hmac;
import java.net.InetAddress;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A message of route verification (draft-boutros-mpls-tp-cv-01 §4.3).
 *
 * @param tlvs without the Authentication TLV, which each hop checks and writes anew
 */
record Message(boolean reply, int operation, boolean failed, Cause cause, int handle, int id, List<Tlv> tlvs) {
    /** As a destination: whichever node the TTL expires at. The draft gives a hop-by-hop trace no other way to ask. */
    static final InetAddress ANY_NODE = InetAddress.ofLiteral("0.0.0.0");

    /** As a destination: the far end of a pseudowire, whose address a terminating PE does not know. */
    static final InetAddress FAR_END = InetAddress.ofLiteral("255.255.255.255");

    private static final int VERSION = 1;
    private static final int HEADER = 16;
    private static final int LENGTH = 6;
    private static final int DIGEST = 32;
    private static final String HMAC = "HmacSHA256";

    /**
     * A message as it arrived. One that is not well formed has only the TLVs that were.
     *
     * @param authentic whether it is signed with the key or, where there is none, not signed
     */
    record Received(Message message, boolean wellFormed, boolean authentic) {}

    static Message request(TraceRequest.Operation operation, int handle, int id, LspId lsp, InetAddress destination) {
        return request(operation, handle, id, lsp.source().node().address(), destination, Tlv.lsp(lsp));
    }

    static Message request(
            TraceRequest.Operation operation,
            int handle,
            int id,
            InetAddress source,
            InetAddress destination,
            Tlv path) {
        return new Message(
                false,
                operation.ordinal(),
                false,
                Cause.NONE,
                handle,
                id,
                List.of(Tlv.address(Tlv.SOURCE, source), Tlv.address(Tlv.DESTINATION, destination), path));
    }

    /** Empty if there is not even a header. Bytes after the stated length are padding. */
    static Optional<Received> read(ByteBuf bytes, Optional<String> key) {
        ByteBuf in = bytes.slice();
        if (in.readableBytes() < HEADER) {
            return Optional.empty();
        }
        int end = HEADER + in.getUnsignedShort(LENGTH);
        boolean wellFormed = in.getByte(0) == VERSION && in.getUnsignedByte(1) <= 1 && end <= in.writerIndex();
        boolean authentic = key.isEmpty();
        List<Tlv> tlvs = new ArrayList<>();
        in.setIndex(HEADER, Math.min(end, in.writerIndex()));
        while (in.readableBytes() >= Tlv.HEADER
                && in.readableBytes() >= Tlv.HEADER + in.getUnsignedShort(in.readerIndex() + 2)) {
            int start = in.readerIndex();
            Tlv tlv = new Tlv(in.readUnsignedShort(), ByteBufUtil.hexDump(in.readSlice(in.readUnsignedShort())));
            if (tlv.type() == Tlv.AUTHENTICATION) {
                wellFormed &= !in.isReadable();
                authentic = !in.isReadable()
                        && key.isPresent()
                        && MessageDigest.isEqual(
                                digest(key.get(), in.slice(0, start)),
                                HexFormat.of().parseHex(tlv.hex()));
            } else if (tlv.isSound()) {
                tlvs.add(tlv);
            } else {
                wellFormed = false;
            }
        }
        Message message = new Message(
                in.getByte(1) == 1,
                in.getUnsignedByte(2),
                in.getByte(4) != 0,
                Cause.of(in.getUnsignedByte(5)),
                in.getInt(8),
                in.getInt(12),
                tlvs);
        return Optional.of(new Received(message, wellFormed && !in.isReadable() && message.isComplete(), authentic));
    }

    /** The failure that answers a malformed request may lack what the request lacked. */
    private boolean isComplete() {
        if (reply && failed) {
            return all(Tlv.SOURCE).count() == 1;
        }
        return (reply || operation < TraceRequest.Operation.values().length)
                && IntStream.of(Tlv.SOURCE, Tlv.DESTINATION)
                        .allMatch(type -> all(type).count() == 1)
                && tlvs.stream().filter(Tlv::namesThePath).count() == 1;
    }

    void write(ByteBuf out, Optional<String> key) {
        int start = out.writerIndex();
        out.writeByte(VERSION).writeByte(reply ? 1 : 0).writeByte(operation).writeByte(0);
        out.writeByte(failed ? 1 : 0)
                .writeByte(cause.ordinal())
                .writeShort(0)
                .writeInt(handle)
                .writeInt(id);
        tlvs.forEach(tlv -> tlv.write(out));
        int signed = out.writerIndex() - start;
        out.setShort(start + LENGTH, signed - HEADER + (key.isPresent() ? Tlv.HEADER + DIGEST : 0));
        key.map(secret -> digest(secret, out.slice(start, signed)))
                .ifPresent(digest ->
                        out.writeShort(Tlv.AUTHENTICATION).writeShort(DIGEST).writeBytes(digest));
    }

    private static byte[] digest(String key, ByteBuf signed) {
        return Hmac.of(HMAC, key.getBytes(UTF_8), ByteBufUtil.getBytes(signed));
    }

    Stream<Tlv> all(int type) {
        return tlvs.stream().filter(tlv -> tlv.type() == type);
    }

    Optional<InetAddress> address(int type) {
        return all(type).findFirst().map(Tlv::asAddress);
    }

    Optional<LspId> lsp() {
        return all(Tlv.LSP).findFirst().map(Tlv::asLsp);
    }

    List<Tlv> unknown() {
        return tlvs.stream().filter(tlv -> !tlv.isKnown()).toList();
    }

    /** The FECs of the pseudowire that it names, if it names one. */
    List<Fec> pseudowire() {
        return all(Tlv.PSEUDOWIRE).findFirst().map(Tlv::asFecs).orElse(List.of());
    }

    /** The name of the path of a well-formed request, as an LSP ping gives it. */
    Fec fec() {
        return lsp().map(LspId::fec).orElseGet(() -> pseudowire().getFirst());
    }

    /** The segment that a reply's sender switches the pseudowire to, if it says. */
    Optional<Fec> nextSegment() {
        return Optional.of(tlvs.getLast())
                .filter(last -> last.type() == Tlv.NEXT_SEGMENT)
                .map(last -> last.asFecs().getFirst());
    }

    /** Whether a reply is from the end of the path. */
    boolean isFromFarEnd() {
        return lsp().map(lsp -> address(Tlv.SOURCE)
                        .equals(Optional.of(lsp.destination().node().address())))
                .orElseGet(() -> nextSegment().isEmpty());
    }

    Message plus(Tlv tlv) {
        return plus(List.of(tlv));
    }

    Message plus(List<Tlv> more) {
        return with(Stream.concat(tlvs.stream(), more.stream()));
    }

    /** With another name for its path. */
    Message naming(Tlv path) {
        return with(tlvs.stream().map(tlv -> tlv.namesThePath() ? path : tlv));
    }

    private Message with(Stream<Tlv> content) {
        return new Message(reply, operation, failed, cause, handle, id, content.toList());
    }

    /** What a node sends to the requester, in answer to a request or in place of a reply. Only success has the records. */
    Message answer(InetAddress node, Cause why) {
        List<Tlv> content = new ArrayList<>(List.of(Tlv.address(Tlv.SOURCE, node)));
        all(reply ? Tlv.DESTINATION : Tlv.SOURCE)
                .limit(1)
                .forEach(requester -> content.add(new Tlv(Tlv.DESTINATION, requester.hex())));
        tlvs.stream().filter(Tlv::namesThePath).limit(1).forEach(content::add);
        if (why == Cause.NONE && operation != TraceRequest.Operation.VERIFY.ordinal()) {
            tlvs.stream().filter(Tlv::isOfTheRoute).forEach(content::add);
        } else if (why == Cause.UNKNOWN_TLV) {
            content.addAll(unknown());
        }
        return new Message(true, operation, why != Cause.NONE, why, handle, id, content);
    }
}
