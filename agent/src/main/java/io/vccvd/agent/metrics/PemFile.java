package io.vccvd.agent.metrics;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.List;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.pkcs.RSAPrivateKey;
import org.bouncycastle.asn1.sec.ECPrivateKey;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.util.io.pem.PemObject;
import org.bouncycastle.util.io.pem.PemReader;

/**
 * What a file of certificates or a key held when it was read. Netty's own reader takes keys only in PKCS #8, and its
 * errors do not say what is wrong.
 */
record PemFile(Path path, String text) {
    private static final int MAX_BYTES = 1 << 20;

    static PemFile read(Path path) throws IOException {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(path)) {
            bytes = in.readNBytes(MAX_BYTES + 1);
        } catch (IOException e) {
            String cause = switch (e) {
                case NoSuchFileException _ -> "no such file or directory";
                case AccessDeniedException _ -> "permission denied";
                default -> String.valueOf(e.getMessage());
            };
            throw new IOException("cannot read " + path + ": " + cause, e);
        }
        if (bytes.length > MAX_BYTES) {
            throw new IOException(path + " is larger than the limit of " + (MAX_BYTES >> 20) + " MiB");
        }
        return new PemFile(path, new String(bytes, ISO_8859_1));
    }

    /** There is at least one. */
    List<X509Certificate> certificates() throws IOException {
        List<X509Certificate> certificates = new ArrayList<>();
        for (PemObject block : blocks("CERTIFICATE")) {
            try {
                certificates.add((X509Certificate) CertificateFactory.getInstance("X.509")
                        .generateCertificate(new ByteArrayInputStream(block.getContent())));
            } catch (CertificateException e) {
                throw new IOException(path + " has a damaged certificate: " + e.getMessage(), e);
            }
        }
        return certificates;
    }

    /** The first key, in any of the forms that OpenSSL writes. */
    PrivateKey key() throws IOException {
        PemObject block = blocks("PRIVATE KEY").getFirst();
        if (block.getType().startsWith("ENCRYPTED") || !block.getHeaders().isEmpty()) {
            throw new IOException(path + " has an encrypted key; take its passphrase off with openssl pkey");
        }
        try {
            PrivateKeyInfo key = pkcs8(block);
            return KeyFactory.getInstance(
                            key.getPrivateKeyAlgorithm().getAlgorithm().getId())
                    .generatePrivate(new PKCS8EncodedKeySpec(key.getEncoded()));
        } catch (GeneralSecurityException | IOException | RuntimeException _) {
            // The cause is left out, since it might quote the key.
            throw new IOException(path + " has a damaged key, or one that is not RSA, EC or EdDSA");
        }
    }

    private static PrivateKeyInfo pkcs8(PemObject block) throws IOException {
        return switch (block.getType()) {
            case "RSA PRIVATE KEY" ->
                new PrivateKeyInfo(
                        new AlgorithmIdentifier(PKCSObjectIdentifiers.rsaEncryption, DERNull.INSTANCE),
                        RSAPrivateKey.getInstance(block.getContent()));
            case "EC PRIVATE KEY" -> {
                ECPrivateKey key = ECPrivateKey.getInstance(block.getContent());
                yield new PrivateKeyInfo(
                        new AlgorithmIdentifier(X9ObjectIdentifiers.id_ecPublicKey, key.getParametersObject()), key);
            }
            default -> PrivateKeyInfo.getInstance(block.getContent());
        };
    }

    private List<PemObject> blocks(String kind) throws IOException {
        List<PemObject> blocks = new ArrayList<>();
        try (PemReader reader = new PemReader(new StringReader(text))) {
            for (PemObject block = reader.readPemObject(); block != null; block = reader.readPemObject()) {
                if (block.getType().endsWith(kind)) {
                    blocks.add(block);
                }
            }
        } catch (IOException | RuntimeException _) {
            throw new IOException(path + " is damaged or cut short: a PEM block in it cannot be decoded");
        }
        if (blocks.isEmpty()) {
            throw new IOException(path + " has no PEM block \"BEGIN " + kind + "\"");
        }
        return blocks;
    }

    /** Never the text, which may be a key. */
    @Override
    public String toString() {
        return path.toString();
    }
}
