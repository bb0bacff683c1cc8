package io.vccvd.dataplane;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaAccess.Predicates.targetOwner;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.assignableTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noCodeUnits;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaFieldAccess;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.JavaPackage;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchCondition;
import io.vccvd.dataplane.forward.Action;
import io.vccvd.dataplane.forward.CircuitPort;
import io.vccvd.dataplane.forward.Entry;
import io.vccvd.dataplane.forward.ForwardingTable;
import io.vccvd.dataplane.forward.Key;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.tp.Lsp;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.LabelEntry;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds the packages to the arrows that docs/architecture.md draws. */
class ArchitectureTest {
    private static final String ROOT = "io.vccvd.dataplane";
    private static final JavaClasses CODE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages(ROOT);

    @Test
    void knowsNothingOfManagement() {
        classes()
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage("io.vccvd.dataplane..", "java..", "javax.crypto..", "io.netty..", "org.jspecify..")
                .check(CODE);
    }

    @ParameterizedTest
    @CsvSource({
        "time, ''",
        "wire, ''",
        "vccv, ''",
        "port, wire",
        "host, port",
        "bfd, time wire",
        "status, time",
        "ping, time wire vccv",
        "forward, time wire",
        "measure, time wire",
        "vccv.channel, time wire vccv bfd status ping measure forward",
        "pw, time wire vccv bfd status ping measure forward vccv.channel",
        "service, time wire vccv bfd status forward vccv.channel pw",
        "tp, time wire vccv bfd ping measure forward vccv.channel pw",
        "ldp, time wire vccv status pw",
        "l2tp, time wire vccv status pw"
    })
    void aPackageUsesOnlyThoseBelowIt(String name, String below) {
        String[] allowed = Stream.concat(Stream.of(name), Stream.of(below.split(" ")))
                .map(other -> other.isEmpty() ? ROOT : ROOT + "." + other)
                .toArray(String[]::new);
        noClasses()
                .that()
                .resideInAPackage(ROOT + "." + name)
                .should()
                .dependOnClassesThat(resideInAPackage(ROOT + ".*..").and(not(resideInAnyPackage(allowed))))
                .check(CODE);
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching(ROOT + ".(**)").should().beFreeOfCycles().check(CODE);
    }

    @Test
    void theControlChannelKnowsNothingOfCircuitsOrOfTheTable() {
        noClasses()
                .that()
                .resideInAPackage("..vccv..")
                .should()
                .dependOnClassesThat(
                        belongToAnyOf(CircuitPort.class, ForwardingTable.class, Entry.class, Action.class, Key.class))
                .check(CODE);
    }

    /** The released methods that take a packet only pass it on. */
    @Test
    void pseudowiresReadAndWriteNoBytes() {
        noClasses()
                .that()
                .resideInAPackage("..pw")
                .should()
                .accessTargetWhere(targetOwner(resideInAPackage("io.netty.buffer")))
                .check(CODE);
    }

    @Test
    void onlyPseudowiresAndLspsWriteTheTable() {
        noClasses()
                .that()
                .doNotBelongToAnyOf(Pseudowire.class, Lsp.class, ForwardingTable.class)
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(ForwardingTable.Writer.class)
                .check(CODE);
    }

    @Test
    void entriesAndActionsAreValues() {
        classes()
                .that(assignableTo(Entry.class).or(assignableTo(Action.class)))
                .and()
                .areNotInterfaces()
                .should()
                .beRecords()
                .check(CODE);
    }

    @Test
    void theEngineHoldsNoProtocolRules() {
        noClasses()
                .that()
                .resideInAPackage("..engine")
                .should()
                .dependOnClassesThat(resideInAnyPackage("..bfd", "..status")
                        .or(belongToAnyOf(Entry.class, Action.class, Ach.class, LabelEntry.class)))
                .check(CODE);
    }

    @Test
    void protocolsOwnNoSockets() {
        noClasses()
                .that()
                .resideOutsideOfPackages("..port", "..host", "..engine")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("..port", "..host", "..engine", "java.nio.channels", "java.lang.foreign")
                .check(CODE);
    }

    @Test
    void onlyPackagesWithAThreadReadTheMonotonicClock() {
        noClasses()
                .that()
                .resideOutsideOfPackages("..engine", "..host")
                .should()
                .callMethod(System.class, "nanoTime")
                .check(CODE);
    }

    @Test
    void noClassOutsideAPackageReadsItsFields() {
        noClasses()
                .should()
                .accessFieldWhere(describe(
                        "it is a variable of another package",
                        access -> isOwnVariable(access)
                                && !access.getTargetOwner()
                                        .getPackage()
                                        .equals(access.getOriginOwner().getPackage())))
                .check(CODE);
    }

    /** The codecs and the sockets share their structures' fields within their packages. Nothing else does even that. */
    @Test
    void noClassReachesIntoAnothersFields() {
        noClasses()
                .that()
                .resideOutsideOfPackages("..bfd", "..ping", "..port", "..time", "..wire")
                .should()
                .accessFieldWhere(describe(
                        "it is a variable of another class",
                        access -> isOwnVariable(access)
                                && !outermost(access.getTargetOwner()).equals(outermost(access.getOriginOwner()))))
                .check(CODE);
    }

    /** Whether the field is this module's, and is not a constant. */
    private static boolean isOwnVariable(JavaFieldAccess access) {
        return access.getTargetOwner().getPackageName().startsWith(ROOT)
                && !access.getTarget()
                        .resolveMember()
                        .orElseThrow()
                        .getModifiers()
                        .containsAll(Set.of(JavaModifier.STATIC, JavaModifier.FINAL));
    }

    private static JavaClass outermost(JavaClass type) {
        return type.getEnclosingClass().map(ArchitectureTest::outermost).orElse(type);
    }

    @Test
    void exactlyTheseAreNotApi() {
        assertThat(CODE.stream()
                        .map(JavaClass::getPackage)
                        .filter(inside -> inside.isAnnotatedWith(Internal.class))
                        .map(JavaPackage::getName)
                        .distinct())
                .containsExactlyInAnyOrder(ROOT, ROOT + ".forward", ROOT + ".host", ROOT + ".vccv.channel");
    }

    /** So a program that keeps to the API never has to name a type that may change. */
    @Test
    void theApiTakesAndReturnsOnlyApi() {
        noCodeUnits()
                .that(describe("are API", ArchitectureTest::isApi))
                .should(ArchCondition.from(describe(
                        "take or return what is not",
                        (JavaCodeUnit code) ->
                                code.getAllInvolvedRawTypes().stream().anyMatch(ArchitectureTest::isInternal))))
                .check(CODE);
    }

    private static boolean isApi(JavaCodeUnit code) {
        return Stream.of(code, code.getOwner(), outermost(code.getOwner()))
                        .allMatch(part -> part.getModifiers().contains(JavaModifier.PUBLIC))
                && !code.isAnnotatedWith(Internal.class)
                && !isInternal(code.getOwner());
    }

    private static boolean isInternal(JavaClass type) {
        return type.getPackageName().startsWith(ROOT)
                && (outermost(type).isAnnotatedWith(Internal.class)
                        || type.getPackage().isAnnotatedWith(Internal.class));
    }

    @Test
    void everyPackageIsNullMarked() {
        assertThat(CODE)
                .allSatisfy(type -> assertThat(type.getPackage().isAnnotatedWith(NullMarked.class))
                        .as(type.getPackageName())
                        .isTrue());
    }
}
