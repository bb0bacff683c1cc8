package io.vccvd.dataplane;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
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
            .importPackages("io.vccvd.dataplane");

    @Test
    void knowsNothingOfManagement() {
        classes()
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage("io.vccvd.dataplane..", "java..", "javax.crypto..", "io.netty..", "org.jspecify..")
                .check(CODE);
    }

    @Test
    void protocolsOwnNoSockets() {
        noClasses()
                .that()
                .resideOutsideOfPackages("..port", "..engine")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("..port", "..engine", "java.nio.channels", "java.lang.foreign")
                .check(CODE);
    }

    @Test
    void onlyTheEngineReadsTheMonotonicClock() {
        noClasses()
                .that()
                .resideOutsideOfPackage("..engine")
                .should()
                .callMethod(System.class, "nanoTime")
                .check(CODE);
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching("io.vccvd.dataplane.(*)").should().beFreeOfCycles().check(CODE);
    }

    @Test
    void everyPackageIsNullMarked() {
        assertThat(CODE)
                .allSatisfy(type -> assertThat(type.getPackage().isAnnotatedWith(NullMarked.class))
                        .as(type.getPackageName())
                        .isTrue());
    }
}
