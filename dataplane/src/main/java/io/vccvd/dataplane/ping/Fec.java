package io.vccvd.dataplane.ping;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.wire.Identifier;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.dataplane.wire.NodeId;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A sub-TLV of the Target FEC Stack: the name by which an LSP ping knows what it tests (RFC 8029 §3.2, RFC 6426, RFC 6829). */
public final class Fec {
    static final int L2_VPN_ENDPOINT = 8;
    static final int FEC_128_DEPRECATED = 9;
    static final int FEC_128 = 10;
    static final int FEC_129 = 11;
    static final int NIL = 16;
    static final int STATIC_LSP = 22;
    static final int STATIC_PSEUDOWIRE = 23;
    static final int FEC_128_IPV6 = 24;
    static final int FEC_129_IPV6 = 25;

    /** RFC 8012. */
    private static final int ENTROPY_LABEL = 33;

    /** The last of the three FECs of segment routing (RFC 8287), which follow that one. */
    private static final int ADJACENCY_SEGMENT = 36;

    private static final int STATIC_LSP_SIZE = 24;

    /** The Nil FEC, for a segment whose name is not known. It asks for no validation (RFC 8029 §4.4.1). */
    @Internal
    public static final Fec UNKNOWN = new Fec(NIL, out -> out.writeInt(0));

    private static final Set<Integer> OF_PSEUDOWIRES = Set.of(
            L2_VPN_ENDPOINT, FEC_128_DEPRECATED, FEC_128, FEC_129, STATIC_PSEUDOWIRE, FEC_128_IPV6, FEC_129_IPV6);

    private final int type;
    private final byte[] value;

    private Fec(int type, Consumer<ByteBuf> content) {
        ByteBuf bytes = Unpooled.buffer(48);
        content.accept(bytes);
        this.type = type;
        value = ByteBufUtil.getBytes(bytes);
    }

    public static Fec fec128(IpAddress sender, IpAddress receiver, int pwId, int pwType) {
        return new Fec(
                sender.v6() ? FEC_128_IPV6 : FEC_128,
                out -> ends(sender, receiver, out).writeInt(pwId).writeShort(pwType));
    }

    /** RFC 8029 appendix A.1.1, which has no IPv6 form. */
    public static Fec fec128Deprecated(IpAddress receiver, int pwId, int pwType) {
        return new Fec(
                FEC_128_DEPRECATED,
                out -> out.writeInt((int) receiver.low()).writeInt(pwId).writeShort(pwType));
    }

    public static Fec fec129(
            IpAddress sender, IpAddress receiver, int pwType, Identifier group, Identifier source, Identifier target) {
        return new Fec(sender.v6() ? FEC_129_IPV6 : FEC_129, out -> {
            ends(sender, receiver, out).writeShort(pwType);
            Stream.of(group, source, target).forEach(identifier -> identifier.write(out));
        });
    }

    public static Fec l2vpnEndpoint(long routeDistinguisher, int senderEdge, int receiverEdge, int pwType) {
        return new Fec(
                L2_VPN_ENDPOINT,
                out -> out.writeLong(routeDistinguisher)
                        .writeShort(senderEdge)
                        .writeShort(receiverEdge)
                        .writeShort(pwType));
    }

    /** RFC 6426 §2.3.1. */
    public static Fec staticLsp(Consumer<ByteBuf> identifier) {
        return new Fec(STATIC_LSP, identifier);
    }

    /** RFC 6426 §2.3.2. */
    public static Fec staticPseudowire(
            long service, NodeId source, long sourceCircuit, NodeId destination, long destinationCircuit) {
        return new Fec(
                STATIC_PSEUDOWIRE,
                out -> destination
                        .write(source.write(out.writeLong(service)).writeInt((int) sourceCircuit))
                        .writeInt((int) destinationCircuit));
    }

    /** The identifier in a Target FEC Stack that starts with a static LSP. */
    public static Optional<ByteBuf> staticLspIn(ByteBuf stack) {
        boolean found = stack.readableBytes() >= Tlvs.HEADER + STATIC_LSP_SIZE
                && stack.getInt(0) == (STATIC_LSP << 16 | STATIC_LSP_SIZE);
        return found ? Optional.of(stack.slice(Tlvs.HEADER, STATIC_LSP_SIZE)) : Optional.empty();
    }

    /** The FECs in a Target FEC Stack that name pseudowires, without any that is cut short. */
    @Internal
    public static List<Fec> pseudowiresIn(ByteBuf stack) {
        List<Fec> found = new ArrayList<>();
        Tlvs fecs = new Tlvs();
        for (fecs.over(stack, 0, stack.writerIndex()); fecs.advance(); ) {
            int length = significantLength(fecs.type(), stack, fecs.value(), fecs.length());
            if (OF_PSEUDOWIRES.contains(fecs.type()) && length >= 0) {
                found.add(new Fec(fecs.type(), out -> out.writeBytes(stack, fecs.value(), length)));
            }
        }
        return found;
    }

    /** Whether it names the two ends of a service, and so is the same on every segment. */
    @Internal
    public boolean isEndToEnd() {
        return type == STATIC_PSEUDOWIRE || type == L2_VPN_ENDPOINT;
    }

    /** The address of the PE that receives on the pseudowire, if this form of name has it. */
    @Internal
    public Optional<InetAddress> receiver() {
        return switch (type) {
            case FEC_128_DEPRECATED -> Optional.of(IpAddress.read(bytes(), false));
            case FEC_128, FEC_129 -> Optional.of(IpAddress.read(bytes().skipBytes(4), false));
            case FEC_128_IPV6, FEC_129_IPV6 -> Optional.of(IpAddress.read(bytes().skipBytes(16), true));
            default -> Optional.empty();
        };
    }

    /** The address of the PE that sends on the pseudowire, if this form of name has it. */
    @Internal
    public Optional<InetAddress> sender() {
        return switch (type) {
            case FEC_128, FEC_129 -> Optional.of(IpAddress.read(bytes(), false));
            case FEC_128_IPV6, FEC_129_IPV6 -> Optional.of(IpAddress.read(bytes(), true));
            default -> Optional.empty();
        };
    }

    /** The name of a pseudowire in words for an operator, without its addresses. Empty for any other FEC. */
    @Internal
    public Optional<String> describe() {
        ByteBuf in = bytes();
        return Optional.ofNullable(
                switch (type) {
                    case FEC_128_DEPRECATED, FEC_128, FEC_128_IPV6 -> "PW ID " + in.getUnsignedInt(value.length - 6);
                    case FEC_129, FEC_129_IPV6 -> {
                        in.skipBytes(type == FEC_129 ? 10 : 34);
                        yield "AGI %s, SAII %s, TAII %s".formatted(identifier(in), identifier(in), identifier(in));
                    }
                    case STATIC_PSEUDOWIRE -> {
                        in.skipBytes(Long.BYTES);
                        yield "%s::%d to %s::%d"
                                .formatted(
                                        NodeId.read(in), in.readUnsignedInt(), NodeId.read(in), in.readUnsignedInt());
                    }
                    case L2_VPN_ENDPOINT -> "VE %d to %d".formatted(in.getUnsignedShort(8), in.getUnsignedShort(10));
                    default -> null;
                });
    }

    /** Takes a type, a length and a value, and returns the value in hex. */
    private static String identifier(ByteBuf in) {
        return "0x" + ByteBufUtil.hexDump(in.readSlice(in.skipBytes(1).readUnsignedByte()));
    }

    private ByteBuf bytes() {
        return Unpooled.wrappedBuffer(value);
    }

    boolean isStatic() {
        return type == STATIC_LSP || type == STATIC_PSEUDOWIRE;
    }

    boolean isFirstOf(ByteBuf stack) {
        Tlvs fecs = new Tlvs();
        fecs.over(stack, 0, stack.writerIndex());
        return fecs.advance() && isAt(fecs.type(), stack, fecs.value(), fecs.length());
    }

    private static ByteBuf ends(IpAddress sender, IpAddress receiver, ByteBuf out) {
        sender.write(out);
        receiver.write(out);
        return out;
    }

    /** Whether a sub-type is one of those RFCs'. The ones that name no pseudowire have no mapping here. */
    static boolean isKnown(int type) {
        return (type >= 1 && type <= NIL && type != 5)
                || (type >= STATIC_LSP && type <= FEC_129_IPV6)
                || (type >= ENTROPY_LABEL && type <= ADJACENCY_SEGMENT);
    }

    static boolean namesAPath(int type) {
        return type != NIL && type != ENTROPY_LABEL;
    }

    /** How much of a received value counts, or -1 if it is too short. Some routers count its padding in its length. */
    static int significantLength(int type, ByteBuf buffer, int value, int length) {
        int needed = switch (type) {
            case FEC_128_DEPRECATED -> 10;
            case L2_VPN_ENDPOINT, FEC_128 -> 14;
            case STATIC_LSP -> STATIC_LSP_SIZE;
            case STATIC_PSEUDOWIRE -> 32;
            case FEC_128_IPV6 -> 38;
            case FEC_129 -> afterIdentifiers(buffer, value, 10, length);
            case FEC_129_IPV6 -> afterIdentifiers(buffer, value, 34, length);
            default -> length;
        };
        return needed <= length ? needed : -1;
    }

    private static int afterIdentifiers(ByteBuf buffer, int value, int first, int length) {
        int at = first;
        for (int identifier = 0; identifier < 3; identifier++) {
            at += 2 + (at + 2 <= length ? buffer.getUnsignedByte(value + at + 1) : 0);
        }
        return at;
    }

    static int hash(int type, ByteBuf buffer, int value, int length) {
        int hash = type;
        for (int i = 0; i < length; i++) {
            hash = 257 * hash + buffer.getUnsignedByte(value + i);
        }
        return hash;
    }

    boolean isAt(int otherType, ByteBuf buffer, int index, int length) {
        boolean same = type == otherType && length == value.length;
        for (int i = 0; same && i < length; i++) {
            same = value[i] == buffer.getByte(index + i);
        }
        return same;
    }

    /** Appends a TLV that is a stack of this FEC alone. */
    void writeStack(ByteBuf out, int stackType) {
        write(out.writeShort(stackType).writeShort(Tlvs.HEADER + Tlvs.padded(value.length)));
    }

    /** Appends it as a sub-TLV. */
    @Internal
    public void write(ByteBuf out) {
        out.writeShort(type)
                .writeShort(value.length)
                .writeBytes(value)
                .writeZero(Tlvs.padded(value.length) - value.length);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Fec fec && type == fec.type && Arrays.equals(value, fec.value);
    }

    @Override
    public int hashCode() {
        return hash(type, Unpooled.wrappedBuffer(value), 0, value.length);
    }
}
