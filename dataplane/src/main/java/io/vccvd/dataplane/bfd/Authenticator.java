package io.vccvd.dataplane.bfd;

import io.netty.buffer.ByteBuf;
import io.netty.util.collection.IntObjectHashMap;
import io.vccvd.dataplane.Internal;
import java.security.DigestException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Adds and checks the authentication section (RFC 5880 §4.2 to §4.4, §6.7), and keeps the sequence numbers. */
public final class Authenticator {
    private static final int SECTION = BfdPacket.SIZE;
    private static final int PASSWORD = SECTION + 3;
    private static final int SEQUENCE = SECTION + 4;
    private static final int DIGEST = SECTION + 8;

    private final byte[] scratch = new byte[DIGEST + 20];
    private final IntObjectHashMap<byte[]> keys = new IntObjectHashMap<>(2);
    private BfdAuthentication settings;
    private MessageDigest digest;
    private int transmitSequence;
    private int receiveSequence;
    private long sequenceKnownUntil = Long.MIN_VALUE;

    /** The first sequence number must be random. */
    public Authenticator(BfdAuthentication settings, int firstSequence) {
        transmitSequence = firstSequence;
        this.settings = settings;
        digest = digestFor(settings.type());
        configure(settings);
    }

    /** The authenticator for new settings: the present one if there is one, so that the sequence numbers go on. */
    public static @Nullable Authenticator following(
            @Nullable Authenticator present, Optional<BfdAuthentication> settings, RandomGenerator unpredictable) {
        if (settings.isEmpty()) {
            return null;
        }
        if (present == null) {
            return new Authenticator(settings.get(), unpredictable.nextInt());
        }
        present.configure(settings.get());
        return present;
    }

    /** Changes the type or the keys. The sequence numbers go on. */
    public void configure(BfdAuthentication next) {
        settings = next;
        digest = digestFor(next.type());
        keys.clear();
        next.keys().forEach((id, hex) -> keys.put(id, HexFormat.of().parseHex(hex)));
    }

    /** Appends the section to the packet that starts at {@code start} and has just been written. */
    public void sign(ByteBuf out, int start) {
        sign(out, start, hasSequence() ? transmitSequence++ : 0);
    }

    /** The same with a given sequence number, for Seamless BFD, whose numbers are the initiator's (RFC 7880 §11). */
    @Internal
    public void sign(ByteBuf out, int start, int sequence) {
        BfdAuthentication.Type type = settings.type();
        byte[] key = keys.get(settings.sendKey());
        int length = packetLength(key);
        out.setByte(start + 1, out.getByte(start + 1) | BfdPacket.AUTHENTICATED).setByte(start + 3, length);
        out.writeByte(type.code()).writeByte(length - SECTION).writeByte(settings.sendKey());
        if (type == BfdAuthentication.Type.SIMPLE_PASSWORD) {
            out.writeBytes(key);
        } else {
            out.writeByte(0).writeInt(sequence);
            hash(out, start, key);
            out.writeBytes(scratch, 0, type.keyBytes());
        }
    }

    /** Whether the readable bytes, which {@link BfdPacket#read} has accepted as {@code packet}, are authentic. */
    public boolean verify(ByteBuf in, BfdPacket packet, long now) {
        byte[] key = keyOf(in, packet);
        if (key == null) {
            return false;
        }
        if (settings.type() == BfdAuthentication.Type.SIMPLE_PASSWORD) {
            return isSignedWith(key, in);
        }
        int sequence = in.getInt(in.readerIndex() + SEQUENCE);
        long ahead = Integer.toUnsignedLong(sequence - receiveSequence);
        boolean outOfWindow =
                ahead > 3L * packet.multiplier || (ahead == 0 && settings.type().isMeticulous());
        if ((now < sequenceKnownUntil && outOfWindow) || !isSignedWith(key, in)) {
            return false;
        }
        receiveSequence = sequence;
        return true;
    }

    /** Whether the packet's sender has a key, whatever its sequence number. */
    public boolean hasKey(ByteBuf in, BfdPacket packet) {
        byte[] key = keyOf(in, packet);
        return key != null && isSignedWith(key, in);
    }

    /** The sequence number of a packet that {@link #hasKey} has accepted, or 0 if the type has none. */
    @Internal
    public int sequenceOf(ByteBuf in) {
        return hasSequence() ? in.getInt(in.readerIndex() + SEQUENCE) : 0;
    }

    boolean hasSequence() {
        return settings.type() != BfdAuthentication.Type.SIMPLE_PASSWORD;
    }

    /** The key that a packet names, if its section is of the right type and size. */
    private byte @Nullable [] keyOf(ByteBuf in, BfdPacket packet) {
        int start = in.readerIndex();
        byte[] key = packet.has(BfdPacket.AUTHENTICATED) && packet.length > PASSWORD
                ? keys.get(in.getUnsignedByte(start + SECTION + 2))
                : null;
        boolean fits = key != null
                && packet.length == packetLength(key)
                && in.getByte(start + SECTION) == settings.type().code()
                && in.getByte(start + SECTION + 1) == packet.length - SECTION;
        return fits ? key : null;
    }

    private boolean isSignedWith(byte[] key, ByteBuf in) {
        if (settings.type() == BfdAuthentication.Type.SIMPLE_PASSWORD) {
            return isAt(key, key.length, in, in.readerIndex() + PASSWORD);
        }
        hash(in, in.readerIndex(), key);
        return isAt(scratch, settings.type().keyBytes(), in, in.readerIndex() + DIGEST);
    }

    /** Notes that a verified packet was accepted. The sequence is forgotten after twice the detection time. */
    public void accepted(long now, long detectionMicros) {
        if (settings.type() != BfdAuthentication.Type.SIMPLE_PASSWORD) {
            sequenceKnownUntil = now + 2 * TimeUnit.MICROSECONDS.toNanos(detectionMicros);
        }
    }

    private int packetLength(byte[] key) {
        return settings.type() == BfdAuthentication.Type.SIMPLE_PASSWORD
                ? PASSWORD + key.length
                : DIGEST + settings.type().keyBytes();
    }

    /** Leaves in {@link #scratch} the digest of the packet with the padded key in the digest's place. */
    private void hash(ByteBuf packet, int start, byte[] key) {
        packet.getBytes(start, scratch, 0, DIGEST);
        Arrays.fill(scratch, DIGEST, scratch.length, (byte) 0);
        System.arraycopy(key, 0, scratch, DIGEST, key.length);
        digest.update(scratch, 0, DIGEST + settings.type().keyBytes());
        try {
            digest.digest(scratch, 0, scratch.length);
        } catch (DigestException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Takes the same time wherever the first difference is. */
    private static boolean isAt(byte[] expected, int length, ByteBuf in, int index) {
        int difference = 0;
        for (int i = 0; i < length; i++) {
            difference |= expected[i] ^ in.getByte(index + i);
        }
        return difference == 0;
    }

    private static MessageDigest digestFor(BfdAuthentication.Type type) {
        try {
            return MessageDigest.getInstance(type.keyBytes() == 16 ? "MD5" : "SHA-1");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
