package io.vccvd.agent;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CODE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.vccvd");

    private static void forbid(String from, String... to) {
        noClasses()
                .that()
                .resideInAPackage(from)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(to)
                .check(CODE);
    }

    @Test
    void theLibrariesDoNotKnowEachOther() {
        forbid("io.vccvd.yang..", "io.vccvd.dataplane..", "io.vccvd.mibs..", "org.snmp4j..", "org.apache.sshd..");
        forbid("io.vccvd.mibs..", "io.vccvd.dataplane..", "io.vccvd.yang..");
    }

    @Test
    void theStoreAndTheManagedObjectsKnowNoManagementProtocol() {
        forbid("..agent.store..", "io.vccvd.dataplane..", "org.snmp4j..", "..agent.managed..");
        forbid("..agent.managed..", "org.snmp4j..", "org.apache.sshd..");
    }

    @Test
    void theProtocolsSeeTheEngineOnlyThroughTheManagedObjects() {
        forbid("..agent.netconf..", "..dataplane.engine..", "org.snmp4j..", "..agent.snmp..");
        forbid("..agent.snmp..", "..dataplane.engine..", "..agent.netconf..");
        forbid("..agent.mib..", "..dataplane.engine..", "..agent.netconf..");
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching("io.vccvd.agent.(*)").should().beFreeOfCycles().check(CODE);
    }

    @Test
    void everyPackageIsNullMarked() {
        assertThat(CODE)
                .allSatisfy(type -> assertThat(type.getPackage().isAnnotatedWith(NullMarked.class))
                        .as(type.getPackageName())
                        .isTrue());
    }
}
