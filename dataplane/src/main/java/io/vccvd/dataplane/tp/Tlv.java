package io.vccvd.dataplane.tp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.ping.Fec;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** A TLV of route verification, with its value in hex. */
record Tlv(int type, String hex) {
    static final int HEADER = 4;
    static final int SOURCE = 1;
    static final int DESTINATION = 2;
    static final int LSP = 3;
    static final int RECORD_ROUTE = 32760;
    static final int AUTHENTICATION = 32761;

    /** In place of {@link #LSP}: the FECs of the pseudowire's segment that the request is on. */
    static final int PSEUDOWIRE = 32762;

    /** After a switching PE's record: the FEC of its next segment. */
    static final int NEXT_SEGMENT = 32763;

    private static final int LABELS = 8;

    static Tlv address(int type, InetAddress address) {
        return of(type, out -> writeAddress(out, address));
    }

    static Tlv lsp(LspId id) {
        return of(LSP, id::write);
    }

    static Tlv fecs(int type, List<Fec> names) {
        return of(type, out -> names.forEach(name -> name.write(out)));
    }

    static Tlv record(InetAddress address, int upstreamLabel, int downstreamLabel) {
        return of(RECORD_ROUTE, out -> writeAddress(out.writeInt(upstreamLabel).writeInt(downstreamLabel), address));
    }

    private static Tlv of(int type, Consumer<ByteBuf> content) {
        ByteBuf value = Unpooled.buffer();
        content.accept(value);
        return new Tlv(type, ByteBufUtil.hexDump(value));
    }

    boolean isKnown() {
        return type == SOURCE || type == DESTINATION || namesThePath() || isOfTheRoute();
    }

    boolean namesThePath() {
        return type == LSP || type == PSEUDOWIRE;
    }

    boolean isOfTheRoute() {
        return type == RECORD_ROUTE || type == NEXT_SEGMENT;
    }

    /** Whether the value is what the type calls for. */
    boolean isSound() {
        return switch (type) {
            case SOURCE, DESTINATION -> addressAt(0).isPresent();
            case LSP -> hex.length() == 2 * LspId.SIZE;
            case RECORD_ROUTE -> addressAt(LABELS).isPresent() && (value().getInt(0) | value().getInt(4)) >>> 20 == 0;
            case PSEUDOWIRE, NEXT_SEGMENT -> !asFecs().isEmpty();
            default -> true;
        };
    }

    InetAddress asAddress() {
        return addressAt(0).orElseThrow();
    }

    LspId asLsp() {
        return LspId.read(value());
    }

    List<Fec> asFecs() {
        return Fec.pseudowiresIn(value());
    }

    Hop asHop() {
        return Hop.recorded(addressAt(LABELS).orElseThrow(), value().getInt(0), value().getInt(4));
    }

    void write(ByteBuf out) {
        out.writeShort(type).writeShort(hex.length() / 2).writeBytes(value());
    }

    private ByteBuf value() {
        return Unpooled.wrappedBuffer(HexFormat.of().parseHex(hex));
    }

    private static void writeAddress(ByteBuf out, InetAddress address) {
        byte[] bytes = address.getAddress();
        out.writeShort(address instanceof Inet4Address ? 1 : 2)
                .writeShort(bytes.length)
                .writeBytes(bytes);
    }

    /** A family, a length and the bytes, which must fill the rest of the value. */
    private Optional<InetAddress> addressAt(int offset) {
        ByteBuf value = value();
        int size = value.readableBytes() - offset - 4;
        if ((size != 4 && size != 16) || value.getInt(offset) != ((size == 4 ? 1 : 2) << 16 | size)) {
            return Optional.empty();
        }
        try {
            return Optional.of(InetAddress.getByAddress(ByteBufUtil.getBytes(value, offset + 4, size)));
        } catch (UnknownHostException e) {
            throw new IllegalStateException(e);
        }
    }
}
