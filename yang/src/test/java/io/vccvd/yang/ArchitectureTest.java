package io.vccvd.yang;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CODE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.vccvd.yang");

    @Test
    void yangToolsIsNeededOnlyByTheBuild() {
        noClasses()
                .that()
                .haveNameNotMatching(".*\\.(SchemaCompiler|Types)(\\$.*)?")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.opendaylight..", "com.google..")
                .check(CODE);
    }

    @Test
    void packagesHaveNoCycles() {
        slices().matching("io.vccvd.yang.(*)").should().beFreeOfCycles().check(CODE);
    }
}
