package io.vccvd.agent.metrics;

import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/** The server's certificate and key, and the authorities of its clients, as their files have them now. */
public final class Tls {
    private record Files(PemFile certificate, PemFile key, Optional<PemFile> authorities) {}

    private static final Logger LOG = LogManager.getLogger(Tls.class);

    private final Path certificate;
    private final Path key;
    private final Optional<Path> authorities;

    private Files lastRead;
    private SslContext context;
    private String lastFault = "";

    /**
     * @param certificate the server's own, and then any that link it to its authority
     * @param authorities if present, a client needs a certificate that one of these has signed
     * @throws IOException with the file and its fault
     */
    public Tls(Path certificate, Path key, Optional<Path> authorities) throws IOException {
        this.certificate = certificate;
        this.key = key;
        this.authorities = authorities;
        lastRead = read();
        context = contextOf(lastRead);
    }

    /** Reads the files. While they cannot be used, as in the middle of a renewal, the last that could be stay in use. */
    synchronized SslContext current() {
        try {
            Files files = read();
            if (!files.equals(lastRead)) {
                lastRead = files;
                context = contextOf(files);
                lastFault = "";
                LOG.info("the metrics are served with the renewed files of {}", certificate);
            }
        } catch (IOException e) {
            String fault = String.valueOf(e.getMessage());
            if (!fault.equals(lastFault)) {
                lastFault = fault;
                LOG.warn("the metrics keep their earlier certificate: {}", fault);
            }
        }
        return context;
    }

    private Files read() throws IOException {
        return new Files(
                PemFile.read(certificate),
                PemFile.read(key),
                authorities.isPresent() ? Optional.of(PemFile.read(authorities.get())) : Optional.empty());
    }

    private static SslContext contextOf(Files files) throws IOException {
        List<X509Certificate> chain = files.certificate().certificates();
        PrivateKey key = files.key().key();
        X509Certificate own = chain.getFirst();
        if (!isPair(own, key)) {
            throw new IOException(
                    "the key in " + files.key() + " is not that of the first certificate in " + files.certificate());
        }
        try {
            own.checkValidity();
        } catch (CertificateException _) {
            // No reason to refuse it: this host's clock may be the one that is wrong.
            LOG.warn(
                    "the certificate in {} is valid only from {} to {}",
                    files.certificate(),
                    own.getNotBefore().toInstant(),
                    own.getNotAfter().toInstant());
        }
        SslContextBuilder builder = SslContextBuilder.forServer(key, chain)
                .sslProvider(SslProvider.JDK)
                .protocols("TLSv1.3", "TLSv1.2")
                .sessionCacheSize(256);
        if (files.authorities().isPresent()) {
            builder.trustManager(files.authorities().get().certificates()).clientAuth(ClientAuth.REQUIRE);
        }
        try {
            return builder.build();
        } catch (IOException e) {
            throw new IOException(
                    files.certificate() + " cannot be used: " + (e.getCause() == null ? e : e.getCause()).getMessage(),
                    e);
        }
    }

    private static boolean isPair(X509Certificate certificate, PrivateKey key) {
        try {
            Signature signature = Signature.getInstance(
                    switch (key.getAlgorithm()) {
                        case "RSA" -> "SHA256withRSA";
                        case "EC" -> "SHA256withECDSA";
                        default -> key.getAlgorithm();
                    });
            signature.initSign(key);
            byte[] signed = signature.sign();
            signature.initVerify(certificate.getPublicKey());
            return signature.verify(signed);
        } catch (GeneralSecurityException _) {
            return false;
        }
    }
}
