package io.vccvd.tests;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.RawSession;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Wait;
import io.vccvd.tests.lab.Xml;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.opendaylight.netconf.api.messages.NetconfMessage;
import org.opendaylight.netconf.api.xml.XmlUtil;
import org.opendaylight.netconf.client.NetconfClientFactoryImpl;
import org.opendaylight.netconf.client.NetconfClientSession;
import org.opendaylight.netconf.client.SimpleNetconfClientSessionListener;
import org.opendaylight.netconf.client.conf.NetconfClientConfiguration;
import org.opendaylight.netconf.client.conf.NetconfClientConfigurationBuilder;
import org.opendaylight.netconf.common.di.DefaultNetconfTimer;
import org.opendaylight.yang.gen.v1.urn.ietf.params.xml.ns.yang.ietf.crypto.types.rev241010.password.grouping.password.type.CleartextPasswordBuilder;
import org.opendaylight.yang.gen.v1.urn.ietf.params.xml.ns.yang.ietf.inet.types.rev130715.IetfInetUtil;
import org.opendaylight.yang.gen.v1.urn.ietf.params.xml.ns.yang.ietf.inet.types.rev130715.PortNumber;
import org.opendaylight.yang.gen.v1.urn.ietf.params.xml.ns.yang.ietf.netconf.client.rev240814.netconf.client.initiate.stack.grouping.transport.ssh.ssh.SshClientParametersBuilder;
import org.opendaylight.yang.gen.v1.urn.ietf.params.xml.ns.yang.ietf.netconf.client.rev240814.netconf.client.initiate.stack.grouping.transport.ssh.ssh.TcpClientParametersBuilder;
import org.opendaylight.yang.gen.v1.urn.ietf.params.xml.ns.yang.ietf.ssh.client.rev241010.ssh.client.grouping.ClientIdentityBuilder;
import org.opendaylight.yang.gen.v1.urn.ietf.params.xml.ns.yang.ietf.ssh.client.rev241010.ssh.client.grouping.client.identity.PasswordBuilder;
import org.opendaylight.yangtools.yang.common.Uint16;

/** OpenDaylight's client, going through the steps by which its controller mounts a device and commits to it. */
@SideBySide
class OpenDaylightIT {
    @RegisterExtension
    final Lab lab = new Lab();

    private final SimpleNetconfClientSessionListener listener = new SimpleNetconfClientSessionListener();

    @Test
    void itReadsTheSchemasAndCommitsThroughTheCandidate() throws Exception {
        Pe pe = new Pe(lab.local, "");
        try (DefaultNetconfTimer timer = new DefaultNetconfTimer();
                NetconfClientFactoryImpl factory = new NetconfClientFactoryImpl(timer);
                NetconfClientSession session =
                        factory.createClient(configuration(pe)).get()) {
            assertThat(session.getServerCapabilities()).contains("urn:ietf:params:netconf:capability:candidate:1.0");
            String monitoring = " xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring'";
            List<String> modules = call("<get><filter type='subtree'><netconf-state" + monitoring
                            + "><schemas/></netconf-state></filter></get>")
                    .all("//identifier");
            assertThat(modules)
                    .contains("vccvd-pseudowire")
                    .allSatisfy(module -> assertThat(call("<get-schema" + monitoring + "><identifier>" + module
                                            + "</identifier></get-schema>")
                                    .at("//data"))
                            .contains("module " + module));
            String candidate = "<target><candidate/></target>";
            call("<lock>" + candidate + "</lock>");
            call("<edit-config>" + candidate + "<error-option>rollback-on-error</error-option><config>"
                    + Config.tunnel(lab.address(1), lab.address(2)) + Config.many(500, "") + "</config></edit-config>");
            call("<commit/>");
            call("<unlock>" + candidate + "</unlock>");
            assertThat(call("<get/>").all("//pseudowire/state/pw-index")).hasSize(500);
        }
    }

    private Xml call(String operation) {
        return Lab.io(() -> new Xml(listener.sendRequest(
                                new NetconfMessage(XmlUtil.readXmlToDocument(RawSession.rpc("1", operation))))
                        .get()
                        .toString()))
                .assertOk();
    }

    private NetconfClientConfiguration configuration(Pe pe) {
        var password = new PasswordBuilder()
                .setPasswordType(new CleartextPasswordBuilder()
                        .setCleartextPassword(Config.PASSWORD)
                        .build())
                .build();
        return NetconfClientConfigurationBuilder.create()
                .withProtocol(NetconfClientConfiguration.NetconfClientProtocol.SSH)
                .withConnectionTimeoutMillis(Wait.LIMIT.toMillis())
                .withTcpParameters(new TcpClientParametersBuilder()
                        .setRemoteAddress(IetfInetUtil.hostFor("127.0.0.1"))
                        .setRemotePort(new PortNumber(Uint16.valueOf(pe.netconfPort())))
                        .build())
                .withSshParameters(new SshClientParametersBuilder()
                        .setClientIdentity(new ClientIdentityBuilder()
                                .setUsername("admin")
                                .setPassword(password)
                                .build())
                        .build())
                .withSessionListener(listener)
                .build();
    }
}
