package io.vccvd.agent.netconf;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.vccvd.agent.store.StateDirectory;
import io.vccvd.agent.store.StateException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.util.List;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.apache.sshd.common.NamedResource;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.apache.sshd.common.config.keys.writer.openssh.OpenSSHKeyPairResourceWriter;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.apache.sshd.common.util.security.SecurityUtils;

/** The SSH host keys, made at the first start and kept in OpenSSH's format. */
public final class HostKeys {
    private static final Logger LOG = LogManager.getLogger(HostKeys.class);
    private static final int BITS = 256;
    private static final String ED25519 = "ssh_host_ed25519_key";
    private static final String ECDSA = "ssh_host_ecdsa_key";

    /** The files of the private keys. */
    public static final List<String> FILES = List.of(ED25519, ECDSA);

    private HostKeys() {}

    /** An Ed25519 key, and an ECDSA key for clients that lack it. */
    public static List<KeyPair> load(StateDirectory directory) throws IOException {
        return List.of(
                load(directory, ED25519, KeyPairProvider.SSH_ED25519),
                load(directory, ECDSA, KeyPairProvider.ECDSA_SHA2_NISTP256));
    }

    private static KeyPair load(StateDirectory directory, String name, String type) throws IOException {
        Path file = directory.resolve(name);
        return Files.exists(file) ? read(file) : create(directory, name, type);
    }

    /** The key in one of the {@link #FILES}. It throws what a start would. */
    public static KeyPair read(Path file) throws IOException {
        byte[] content = Files.readAllBytes(file);
        try {
            return SecurityUtils.loadKeyPairIdentities(
                            null, NamedResource.ofName(file.toString()), new ByteArrayInputStream(content), null)
                    .iterator()
                    .next();
        } catch (IOException | GeneralSecurityException | RuntimeException _) {
            throw StateException.damaged(
                    file,
                    "it is not a private key",
                    "restore it from a backup, or remove it so that a new key is made");
        }
    }

    private static KeyPair create(StateDirectory directory, String name, String type) throws IOException {
        try {
            KeyPair key = KeyUtils.generateKeyPair(type, BITS);
            ByteArrayOutputStream content = new ByteArrayOutputStream();
            OpenSSHKeyPairResourceWriter.INSTANCE.writePrivateKey(key, "vccvd", null, content);
            directory.writeWhenAble(name + ".pub", PublicKeyEntry.toString(key.getPublic()) + " vccvd\n");
            directory.writeWhenAble(name, content.toString(US_ASCII));
            LOG.info("made an SSH host key: {} {}", type, KeyUtils.getFingerPrint(key.getPublic()));
            return key;
        } catch (GeneralSecurityException e) {
            throw new IOException("cannot make an SSH host key: " + e.getMessage(), e);
        }
    }
}
