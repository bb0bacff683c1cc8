package io.vccvd.dataplane.l2tp;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.pw.ControlSettings;
import io.vccvd.dataplane.wire.Hmac;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** The message digests and the hiding of AVPs of one control connection (RFC 3931 §4.3, §5.3, §5.4.1). */
final class Protection {
    private static final String MD5 = "HmacMD5";
    private static final String SHA1 = "HmacSHA1";
    private static final int BLOCK = 16;
    private static final Set<Integer> WORTH_HIDING = Set.of(Avp.COOKIE, Avp.VCCV);

    private final RandomGenerator random;
    private final byte[] digestKey;
    private final byte[] hidingKey;
    private ControlSettings settings;

    /** Empty until it is advertised, so that a peer can check a StopCCN that comes in place of the SCCRP. */
    private byte[] localNonce = {};

    private byte[] remoteNonce = {};

    Protection(ControlSettings settings, RandomGenerator random) {
        this.settings = settings;
        this.random = random;
        // HMAC pads its key with zeros, so one zero byte is the empty secret of the integrity check.
        byte[] secret = settings.secret().map(text -> text.getBytes(UTF_8)).orElse(new byte[1]);
        hidingKey = Hmac.of(MD5, secret, new byte[] {1});
        digestKey = Hmac.of(MD5, secret, new byte[] {2});
    }

    /** Takes another digest, or starts or stops hiding. The secret stays the one that the keys were made of. */
    void follow(ControlSettings next) {
        settings = new ControlSettings(settings.secret(), next.sha1(), next.hideAvps(), next.helloInterval());
    }

    boolean isOn() {
        return settings.secret().isPresent();
    }

    /** Chooses the nonce, and returns the AVP that advertises it. */
    List<Avp> advertiseNonce() {
        localNonce = randomBytes(isOn() ? BLOCK : 0);
        return isOn() ? List.of(Avp.of(Avp.NONCE, localNonce)) : List.of();
    }

    void learnNonce(ControlMessage message) {
        remoteNonce = message.avp(Avp.NONCE).map(ByteBufUtil::getBytes).orElse(remoteNonce);
    }

    /** Encodes a message, with a digest after its type if there is a secret. */
    ByteBuf seal(ControlMessage message) {
        if (!isOn()) {
            return message.encode();
        }
        List<Avp> avps = new ArrayList<>(message.avps());
        avps.add(
                1,
                Avp.of(
                        Avp.DIGEST,
                        Unpooled.buffer().writeBoolean(settings.sha1()).writeZero(settings.sha1() ? 20 : BLOCK)));
        ByteBuf out = new ControlMessage(message.connectionId(), message.ns(), message.nr(), avps).encode();
        return out.setBytes(
                ControlMessage.HEADER + 2 * Avp.HEADER + 3,
                digest(settings.sha1(), message, localNonce, remoteNonce, out));
    }

    /** Without a secret, a digest is only an integrity check, and a message needs none. */
    boolean isAuthentic(ControlMessage message, ByteBuf packet) {
        List<Avp> digests = message.avps().stream()
                .skip(1)
                .limit(2)
                .takeWhile(avp -> avp.is(Avp.DIGEST) && avp.value().isReadable())
                .toList();
        if (digests.isEmpty()) {
            return !isOn();
        }
        ByteBuf zeroed = Unpooled.copiedBuffer(
                packet.slice(packet.readerIndex(), packet.getUnsignedShort(packet.readerIndex() + 2)));
        int at = ControlMessage.HEADER
                + Avp.HEADER
                + message.avps().getFirst().value().readableBytes();
        for (Avp digest : digests) {
            zeroed.setZero(at + Avp.HEADER + 1, digest.value().readableBytes() - 1);
            at += Avp.HEADER + digest.value().readableBytes();
        }
        byte[] theirs = message.type() == ControlMessage.SCCRP
                ? message.avp(Avp.NONCE).map(ByteBufUtil::getBytes).orElse(remoteNonce)
                : remoteNonce;
        return digests.stream()
                .map(digest -> ByteBufUtil.getBytes(digest.value()))
                .anyMatch(value -> MessageDigest.isEqual(
                        Arrays.copyOfRange(value, 1, value.length),
                        digest(value[0] == 1, message, theirs, localNonce, zeroed)));
    }

    private byte[] digest(
            boolean sha1, ControlMessage message, byte[] sendersNonce, byte[] receiversNonce, ByteBuf bytes) {
        byte[] content = ByteBufUtil.getBytes(bytes);
        return Hmac.of(
                sha1 ? SHA1 : MD5,
                digestKey,
                message.type() == ControlMessage.SCCRQ
                        ? content
                        : ByteBufUtil.getBytes(Unpooled.wrappedBuffer(sendersNonce, receiversNonce, content)));
    }

    List<Avp> hide(List<Avp> avps) {
        if (!settings.hideAvps() || !isOn() || avps.stream().noneMatch(avp -> WORTH_HIDING.contains(avp.type()))) {
            return avps;
        }
        byte[] vector = randomBytes(BLOCK);
        return Stream.concat(
                        Stream.of(Avp.of(Avp.RANDOM_VECTOR, vector)),
                        avps.stream().map(avp -> {
                            int size = avp.value().readableBytes();
                            return WORTH_HIDING.contains(avp.type())
                                    ? new Avp(
                                            avp.mandatory(),
                                            true,
                                            0,
                                            avp.type(),
                                            mask(
                                                    avp.type(),
                                                    vector,
                                                    Unpooled.buffer()
                                                            .writeShort(size)
                                                            .writeBytes(
                                                                    avp.value().slice())
                                                            .writeBytes(randomBytes(BLOCK - 2 - size)),
                                                    true))
                                    : avp;
                        }))
                .toList();
    }

    /** An AVP that cannot be revealed stays hidden. */
    ControlMessage reveal(ControlMessage message) {
        List<Avp> avps = new ArrayList<>();
        byte[] vector = null;
        for (Avp avp : message.avps()) {
            vector = avp.is(Avp.RANDOM_VECTOR) ? ByteBufUtil.getBytes(avp.value()) : vector;
            ByteBuf clear = avp.hidden() && vector != null && isOn()
                    ? mask(avp.type(), vector, avp.value(), false)
                    : Unpooled.EMPTY_BUFFER;
            boolean whole = clear.readableBytes() >= 2 && clear.getUnsignedShort(0) <= clear.readableBytes() - 2;
            avps.add(
                    whole
                            ? new Avp(
                                    avp.mandatory(),
                                    false,
                                    avp.vendor(),
                                    avp.type(),
                                    clear.slice(2, clear.getUnsignedShort(0)))
                            : avp);
        }
        return new ControlMessage(message.connectionId(), message.ns(), message.nr(), avps);
    }

    private ByteBuf mask(int type, byte[] vector, ByteBuf value, boolean hiding) {
        byte[] in = ByteBufUtil.getBytes(value);
        byte[] out = new byte[in.length];
        for (int at = 0; at < in.length; at += BLOCK) {
            byte[] pad = md5(
                    at == 0
                            ? Unpooled.buffer()
                                    .writeShort(type)
                                    .writeBytes(hidingKey)
                                    .writeBytes(vector)
                            : Unpooled.buffer().writeBytes(hidingKey).writeBytes(hiding ? out : in, at - BLOCK, BLOCK));
            for (int i = at; i < Math.min(at + BLOCK, in.length); i++) {
                out[i] = (byte) (in[i] ^ pad[i - at]);
            }
        }
        return Unpooled.wrappedBuffer(out);
    }

    private byte[] randomBytes(int size) {
        byte[] bytes = new byte[size];
        random.nextBytes(bytes);
        return bytes;
    }

    private static byte[] md5(ByteBuf content) {
        try {
            return MessageDigest.getInstance("MD5").digest(ByteBufUtil.getBytes(content));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
