package io.vccvd.agent.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vccvd.agent.store.Configuration;
import io.vccvd.agent.store.Passwords;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "init",
        description =
                "Writes a first configuration, with an administrator and an SNMPv3 user whose credentials are made afresh.",
        footer = "%nExample:%n  vccvd init pe1.json && vccvd run --state-dir ~/pe1 --config pe1.json")
final class InitCommand implements Callable<Integer> {
    /** 120 bits, which are 20 characters. */
    private static final int SECRET_BYTES = 15;

    @Spec
    CommandSpec spec;

    @Parameters(
            arity = "0..1",
            paramLabel = "FILE",
            defaultValue = "vccvd.json",
            description = "The file to make, as XML if it ends in .xml (default: ${DEFAULT-VALUE}).")
    Path file;

    @Option(names = "--json", description = "Print the credentials as JSON.")
    boolean json;

    private final SecureRandom random = new SecureRandom();

    @Override
    public Integer call() throws IOException {
        String password = secret();
        String auth = secret();
        String priv = secret();
        Container empty = Configuration.empty().root();
        Container root = empty.toBuilder()
                .entry(
                        "system/user",
                        user -> user.set("name", "admin")
                                .set("password", "$0$" + password)
                                .set("role", "admin"))
                .entry(
                        "system/snmp/user",
                        user -> user.set("name", "nms")
                                .set("auth-password", auth)
                                .set("priv-password", priv))
                .build();
        StringWriter text = new StringWriter();
        Output.config(
                new Passwords(random).normalise(empty, root), !file.toString().endsWith(".xml"), new PrintWriter(text));
        try (OutputStream out = Output.privateFile(file, StandardOpenOption.CREATE_NEW)) {
            out.write(text.toString().getBytes(UTF_8));
        }
        spec.commandLine()
                .getOut()
                .printf(json ? """
                {"netconf": {"user": "admin", "password": "%2$s"}, "snmp": {"user": "nms", "auth-password": "%3$s", "priv-password": "%4$s"}}
                """ : """
                Wrote %1$s, which only you can read.

                  NETCONF  user admin, password %2$s   (the file has only its hash: note it now)
                  SNMPv3   -u nms -l authPriv -a SHA-256 -A %3$s -x AES -X %4$s   (read-only)

                Start an agent with it:  vccvd run --state-dir DIR --config %1$s
                or give it to one:       vccvd load %1$s
                """, DataError.printable(file.toString()), password, auth, priv);
        return 0;
    }

    /** Of letters and digits only, so that no shell and no option parser trips over it. */
    private String secret() {
        byte[] bytes = new byte[SECRET_BYTES];
        String text;
        do {
            random.nextBytes(bytes);
            text = Base64.getEncoder().encodeToString(bytes);
        } while (!text.matches("\\p{Alnum}+"));
        return text;
    }
}
