package io.vccvd.agent;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaFieldAccess;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.vccvd.agent.managed.action.Actions;
import io.vccvd.agent.managed.state.OperationalDatastore;
import java.util.Set;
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
    void theManagedObjectsJobsBuildOnEachOtherOneWay() {
        forbid("..managed.state", "..managed.config", "..managed.event", "..managed.action");
        forbid("..managed.config", "..managed.event", "..managed.action");
        forbid("..managed.event", "..managed.action");
        forbid("..managed.action", "..managed.event");
    }

    @Test
    void noClassReadsAFieldOfAnotherPackage() {
        noClasses()
                .should()
                .accessFieldWhere(describe(
                        "the field is another package's, and no constant",
                        (JavaFieldAccess access) ->
                                access.getTargetOwner().getPackageName().startsWith("io.vccvd")
                                        && !access.getTargetOwner()
                                                .getPackageName()
                                                .equals(access.getOriginOwner().getPackageName())
                                        && !access.getTarget()
                                                .resolveMember()
                                                .orElseThrow()
                                                .getModifiers()
                                                .containsAll(Set.of(JavaModifier.STATIC, JavaModifier.FINAL))))
                .check(CODE);
    }

    @Test
    void onlyTheWiringSubscribesOnePartToAnother() {
        Set<String> subscriptions = Set.of(
                "addListener",
                "addUrgentListener",
                "addLspListener",
                "addObserver",
                "enlist",
                "onStart",
                "onAuthenticationFailure");
        Set<String> registries = Set.of(OperationalDatastore.class.getName(), Actions.class.getName());
        noClasses()
                .that()
                .doNotBelongToAnyOf(Wiring.class)
                .and()
                .resideInAPackage("io.vccvd.agent..")
                .should()
                .accessTargetWhere(describe(
                        "it is a subscription",
                        (JavaAccess<?> access) -> !(access instanceof JavaFieldAccess)
                                && access.getTargetOwner().getPackageName().startsWith("io.vccvd")
                                && (subscriptions.contains(access.getName())
                                        || (access.getName().equals("add")
                                                && registries.contains(
                                                        access.getTargetOwner().getName())))))
                .check(CODE);
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching("io.vccvd.agent.(**)").should().beFreeOfCycles().check(CODE);
    }

    @Test
    void everyPackageIsNullMarked() {
        assertThat(CODE)
                .allSatisfy(type -> assertThat(type.getPackage().isAnnotatedWith(NullMarked.class))
                        .as(type.getPackageName())
                        .isTrue());
    }
}
