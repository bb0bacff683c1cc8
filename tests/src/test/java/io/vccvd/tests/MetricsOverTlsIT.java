package io.vccvd.tests;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The metrics over HTTPS, before curl and with OpenSSL's files. */
@SideBySide
class MetricsOverTlsIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static Path files;
    private static Pe pe;
    private static String url;

    @BeforeAll
    static void start() {
        Needs.packages("curl", "openssl", "prometheus");
        files = LAB.temporaryDirectory();
        shell("""
                openssl ecparam -genkey -name prime256v1 -out ec.key
                openssl genrsa -traditional -out rsa.key 2048
                for name in ed client; do openssl genpkey -algorithm ed25519 -out $name.key; done
                for name in ec rsa ed client; do
                    openssl req -x509 -key $name.key -subj /CN=$name -addext subjectAltName=IP:127.0.0.1 -out $name.crt
                done
                cp ec.crt cert.pem; cp ec.key key.pem
                """);
        pe = new Pe(
                LAB.local,
                "",
                Config.tunnel(LAB.address(1), LAB.address(2)) + Config.many(450, ""),
                "--metrics=127.0.0.1:0",
                "--metrics-per-pseudowire",
                "--metrics-cert=" + files.resolve("cert.pem"),
                "--metrics-key=" + files.resolve("key.pem"),
                "--metrics-client-ca=" + files.resolve("client.crt"));
        url = "https://" + pe.daemon().output().replaceAll("(?s).*, metrics on (\\S+).*", "$1");
    }

    @BeforeEach
    void serveTheFirstCertificate() {
        shell("cp ec.crt cert.pem; cp ec.key key.pem");
        assertThat(health("ec")).isEqualTo("ok\n");
    }

    private static String shell(String script) {
        return LAB.local.must("env", "-C", files, "sh", "-ec", script);
    }

    private static Host.Result curl(String server, String client, String path, String... options) {
        return LAB.local.run(
                List.of("env", "-C", files, "curl", "-qsS", "--noproxy", "*", "--cacert", server + ".crt"),
                client.isEmpty() ? List.of() : List.of("--cert", client + ".crt", "--key", client + ".key"),
                List.of(options),
                url + path);
    }

    private static String health(String server) {
        return curl(server, "client", "/health").all();
    }

    @Test
    void eachFormatComesCompressedAndPromtoolReadsIt() {
        String text = curl("ec", "client", "/metrics", "--compressed", "-D", "headers")
                .out();
        assertThat(Lab.read(files.resolve("headers"))).contains("content-encoding: gzip", "text/plain; version=0.0.4");
        assertThat(text.lines().filter(line -> line.startsWith("vccvd_pseudowire_up{pseudowire=")))
                .hasSize(450);
        assertThat(shell("promtool check metrics 2>&1 <" + LAB.file("text", text)))
                .isEmpty();

        String open = curl("ec", "client", "/metrics", "--compressed", "-H", "Accept: application/openmetrics-text")
                .out();
        assertThat(open).contains("# TYPE vccvd_build info\n").endsWith("\n# EOF\n");
        // It imports only samples that have a time.
        Path timed = LAB.file("open", open.replaceAll("(?m)^[^#].*", "$0 1700000000"));
        long samples = text.lines().filter(line -> !line.startsWith("#")).count();
        assertThat(shell("promtool tsdb create-blocks-from openmetrics " + timed + " data"))
                .containsPattern("\\s" + samples + "\\s+" + samples + "\\s+" + samples + "\\s");
    }

    @Test
    void onlyAClientOfTheAuthorityIsServed() {
        assertThat(List.of(curl("ec", "", "/health"), curl("ec", "rsa", "/health")))
                .allSatisfy(refused -> {
                    assertThat(refused.status()).isNotZero();
                    assertThat(refused.out()).isEmpty();
                });
    }

    @Test
    void aRenewedCertificateOfAnyKindServesTheNextConnection() {
        for (String kind : List.of("rsa", "ed")) {
            assertThat(health(kind)).contains("certificate");
            shell("cp %1$s.crt cert.pem; cp %1$s.key key.pem".formatted(kind));
            assertThat(health(kind)).isEqualTo("ok\n");
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "cp rsa.crt cert.pem|key.pem is not that of the first certificate in",
                "rm key.pem|key.pem: no such file or directory",
                "head -n 3 ec.crt >cert.pem|cert.pem is damaged or cut short",
                "cp ec.crt key.pem|key.pem has no PEM block \"BEGIN PRIVATE KEY\"",
                "openssl pkey -in ec.key -aes128 -passout pass:1234 -out key.pem|key.pem has an encrypted key",
            })
    void aBadRenewalIsExplainedAndTheEarlierCertificateServes(String damage, String complaint) {
        shell(damage);
        assertThat(health("ec")).isEqualTo("ok\n");
        pe.daemon().awaitOutput(complaint);
    }

    @Test
    void aKeyOfAnotherCertificateStopsTheStartBeforeAnythingIsStored() {
        Path state = LAB.path("state");
        Host.Result result = LAB.local.run(
                List.of(Pe.COMMAND, "run", "--state-dir", state, "--netconf=127.0.0.1:0", "--snmp=127.0.0.1:0"),
                "--metrics=127.0.0.1:0",
                "--metrics-cert=" + files.resolve("ed.crt"),
                "--metrics-key=" + files.resolve("client.key"));
        assertThat(result.status()).isEqualTo(2);
        assertThat(result.all())
                .isEqualTo(
                        "vccvd: cannot serve the metrics over TLS: the key in %s is not that of the first certificate in %s\n"
                                .formatted(files.resolve("client.key"), files.resolve("ed.crt")));
        assertThat(state).doesNotExist();
    }
}
