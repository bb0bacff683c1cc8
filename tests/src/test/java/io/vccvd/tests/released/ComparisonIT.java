package io.vccvd.tests.released;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.io.IOException;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The comparison with a release finds each kind of break, and lets additions pass. Each row has what was released, what
 * follows it, and the complaint, if there must be one.
 */
@SideBySide
class ComparisonIT {
    @RegisterExtension
    final Lab lab = new Lab();

    private static Inventory realMibs;

    private static void assertVerdict(Inventory released, Inventory later, String complaint) {
        List<String> breaks = Inventory.parse(released.toString()).brokenBy(later);
        assertThat(later.toString()).isNotEmpty();
        if (complaint == null) {
            assertThat(breaks).isEmpty();
        } else {
            assertThat(breaks).anyMatch(line -> line.contains(complaint));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '!', quoteCharacter = '`', textBlock = """
            class T {}                               ! class U {}                                        ! T: gone
            class T { public void m() {} }           ! class T { void m() {} }                           ! m(): gone
            class T { public void m() {} }           ! class T { protected void m() {} }                 ! now needs a subclass
            class T { protected void m() {} }        ! class T {}                                        ! m(): gone
            class T { public void m(int i) {} }      ! class T { public void m(long i) {} }              ! m(int): gone
            class T { public void m() {} }           ! class T { public int m() { return 0; } }          ! no longer method of void
            class T { public void m() {} }           ! class T { public static void m() {} }             ! no longer method
            class T { public void m() {} }           ! class T { public final void m() {} }              ! no longer can be overridden
            class T { public void m() {} }           ! class T { public void m() throws Exception {} }   ! no longer method
            class T { public void m(int... i) {} }   ! class T { public void m(int[] i) {} }             ! varargs
            class T { public Set<Long> f; }          ! class T { public Set<Byte> f; }                   ! no longer field
            class T { public int f; }                ! class T { public final int f = 1; }               ! can be assigned
            class T {}                               ! final class T {}                                  ! can be extended
            class T {}                               ! abstract class T {}                               ! makes an instance
            class T {}                               ! class T { public T(int i) {} }                    ! new(): gone
            class T implements RandomAccess {}       ! class T {}                                        ! no longer is a java.util.RandomAccess
            class T<A> {}                            ! class T<A extends Number> {}                      ! no longer class
            interface T {}                           ! interface T { void m(); }                         ! an implementation of m()
            interface T {}                           ! interface T extends Runnable {}                   ! an implementation of run()
            interface T { default void m() {} }      ! interface T { void m(); }                         ! an implementation of m()
            interface T {}                           ! sealed interface T { record R() implements T {} } ! can be extended
            enum T { A, B }                          ! enum T { B, A }                                   ! A: no longer ordinal 0
            enum T { A, B }                          ! enum T { A, C, B }                                ! B: no longer ordinal 1
            record T(int a) {}                       ! record T(int a, int b) {}                         ! new(int): gone
            record T(int a, int b) {}                ! record T(int b, int a) {}                         ! no longer component 0 a
            record T(int a) {}                       ! record T(int a, int b) { public T(int a) { this(a, 0); } } !
            enum T { A, B }                          ! enum T { A, B, C {} }                             !
            interface T { void m(); }                ! interface T { default void m() {} default void n() {} } !
            final class T { void m() {} }            ! class T implements RandomAccess { public int f; } !
            class T { protected void m() {} }        ! class T { public void m() {} }                    !
            class T { public void m() {} }           ! class U { public void m() {} } public static class T extends U {} !
            """)
    void java(String released, String later, String complaint) throws IOException {
        assertVerdict(javaTypes(released), javaTypes(later), complaint);
    }

    private Inventory javaTypes(String member) throws IOException {
        Path classes = compile("public class Sample { public static " + member + " }", List.of());
        try (URLClassLoader loader = Jars.loader(List.of(classes));
                Stream<Path> files = Files.list(classes)) {
            return JavaTypes.of(
                    loader,
                    files.map(file -> file.getFileName().toString())
                            .filter(name -> name.endsWith(".class"))
                            .map(name -> name.replace(".class", ""))
                            .toList());
        }
    }

    private Path compile(String source, List<Path> classPath) throws IOException {
        Path folder = Files.createDirectory(lab.path("classes"));
        Path file = Files.writeString(folder.resolve("Sample.java"), "import java.util.*; " + source);
        String path = classPath.stream().map(Path::toString).collect(joining(":", "", ":" + folder));
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", "-cp", path, file.toString()))
                .isZero();
        return folder;
    }

    @ParameterizedTest
    @CsvSource(delimiter = '!', quoteCharacter = '`', textBlock = """
            @Command static void c() {}                   ! @Command static void d() {}                              ! c: gone
            @Option(names = {"-a", "--all"}) int a;       ! @Option(names = "--all") int a;                          ! -a: gone
            @Option(names = "-a") boolean a;              ! @Option(names = "-a") String a;                          ! no longer takes 0
            @Option(names = "-a") String a;               ! @Option(names = "-a") Long a;                            ! now needs a number
            @Option(names = "-a") String a;               ! @Option(names = "-a", required = true) String a;         ! now needs -a
            @Option(names = "-a") int a = 1;              ! @Option(names = "-a") int a = 2;                         ! no longer default 1
            @Option(names = "-a") E a; enum E { X, Y }    ! @Option(names = "-a") E a; enum E { X }                  ! no longer value y
            @Parameters(arity = "0..1") String a;         ! @Parameters String a;                                    ! now needs argument
            @Parameters String a;                         ! @Parameters(arity = "0..1") String a;                    !
            @Option(names = "-a") Integer a;              ! @Option(names = "-a") Long a; @Option(names = "-b") int b; !
            """)
    void commands(String released, String later, String complaint) throws IOException {
        assertVerdict(commandsOf(released), commandsOf(later), complaint);
    }

    private Inventory commandsOf(String members) throws IOException {
        List<Path> picocli =
                Jars.FILES.stream().filter(jar -> jar.endsWith("picocli.jar")).toList();
        Path classes =
                compile("import picocli.CommandLine.*; @Command public class Sample { " + members + " }", picocli);
        try (URLClassLoader loader = Jars.loader(List.of(classes, picocli.getFirst()))) {
            return Commands.of(loader, "Sample");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '!', quoteCharacter = '`', textBlock = """
            leaf a { type int8; }                         ! leaf b { type int8; }                                ! /m:a: gone
            leaf a { type int8; }                         ! leaf a { type string; }                              ! no longer type int8
            leaf a { type int8; }                         ! leaf-list a { type int8; }                           ! no longer leaf
            leaf a { type int8; }                         ! leaf a { type int8; config false; }                  ! no longer config
            leaf a { type int8; }                         ! leaf a { type int8; mandatory true; }                ! now needs a
            leaf a { type int8; }                         ! leaf a { type int8 { range 1..9; } }                 ! now needs a value in 1..9
            leaf a { type int8 { range 1..9; } }          ! leaf a { type int8 { range "1..4 | 6..20"; } }       ! now needs a value
            leaf a { type string { length 1..9; } }       ! leaf a { type string { length 2..9; } }              ! now needs a length
            leaf a { type string { pattern 'x|y'; } }     ! leaf a { type string { pattern 'x'; } }              ! now needs a match
            leaf a { type int8; default 1; }              ! leaf a { type int8; default 2; }                     ! no longer default 1
            leaf a { type int8; units s; }                ! leaf a { type int8; units ms; }                      ! no longer units s
            leaf a { type int8; }                         ! leaf a { type int8; must '. > 1'; }                  ! now needs that
            leaf a { type enumeration { enum x; enum y; } } ! leaf a { type enumeration { enum x; } }            ! no longer y=1
            leaf a { type enumeration { enum x; } }       ! leaf a { type enumeration { enum w; enum x; } }      ! no longer x=0
            leaf a { type bits { bit x; } }               ! leaf a { type bits { bit x { position 3; } } }       ! no longer x=0
            leaf a { type union { type int8; type empty; } } ! leaf a { type int8; }                             ! (or 1): gone
            container c;                                  ! container c { presence p; }                          ! no longer container
            container c { presence p; }                   ! container c { presence p; container d { leaf a { type int8; mandatory true; } } } ! now needs d
            leaf-list a { type int8; }                    ! leaf-list a { type int8; max-elements 9; }           ! now needs a count
            leaf-list a { type int8; ordered-by user; }   ! leaf-list a { type int8; }                           ! no longer ordered
            list l { key a; uses ab; }                    ! list l { key b; uses ab; }                           ! no longer key a
            list l { key a; uses ab; }                    ! list l { key a; unique b; uses ab; }                 ! now needs unique b
            uses ab;                                      ! choice c { leaf a { type int8; } leaf b { type int8; } } ! the absence of /m:b
            rpc r { input { uses ab; } }                  ! rpc r { input { uses ab { refine a { mandatory true; } } } } ! input: now needs a
            container c { action r { output { uses ab; } } } ! container c { action r; }                         ! r/output/a: gone
            notification n { uses ab { refine a { mandatory true; } } } ! notification n { uses ab; }            ! no longer always has a
            uses ab;                                      ! uses ab; container c { presence p; leaf d { type int8; mandatory true; } } !
            leaf a { type int8; mandatory true; must '. > 1'; } ! leaf a { type int8; default 1; }               !
            leaf a { type int8; must '. > 1'; }           ! leaf a { type int8; must '. > 1 or . = 0'; }         !
            leaf a { type int8 { range "1 | 5..9"; } }    ! leaf a { type int8 { range -3..20; } }               !
            leaf a { type string { pattern 'x'; } }       ! leaf a { type string { pattern 'x|y'; } }            !
            leaf a { type enumeration { enum x; } }       ! leaf a { type enumeration { enum x; enum y; } }      !
            leaf a { type int8; }                         ! leaf a { type union { type int8; type string; } }    !
            leaf-list a { type int8; max-elements 9; }    ! leaf-list a { type int8; }                           !
            choice c { leaf a { type int8; } }            ! choice c { leaf a { type int8; } leaf b { type int8; } } !
            notification n { uses ab; }                   ! notification n { uses ab; leaf c { type int8; mandatory true; } } !
            """)
    void yang(String released, String later, String complaint) throws IOException {
        assertVerdict(yangNodes(released), yangNodes(later), complaint);
    }

    private Inventory yangNodes(String body) throws IOException {
        Path module = Files.writeString(
                Files.createDirectory(lab.path("yang")).resolve("m.yang"),
                "module m { yang-version 1.1; namespace urn:m; prefix m; grouping ab { leaf a { type int8; } leaf b { type int8; } } "
                        + body + " }");
        return YangNodes.of(lab.local, List.of(module));
    }

    /** Each row changes the first match in the real MIBs. */
    @ParameterizedTest
    @CsvSource(delimiter = '!', quoteCharacter = '`', textBlock = """
            vccvdTunnelEntry 2 }                    ! vccvdTunnelEntry 99 }         ! 1.7.1.2: gone
            SYNTAX +Counter64                       ! SYNTAX Unsigned32             ! no longer Counter64
            MAX-ACCESS +read-create                 ! MAX-ACCESS read-only          ! no longer writable
            mplsUdp\\(1\\)                          ! mplsUdp(99)                   ! no longer mplsUdp(1)
            (SYNTAX +Unsigned32 )\\(0               ! $1(2                          ! now needs a value or size in 2..
            INDEX +\\{ vccvdTunnelIndex }           ! INDEX { pwIndex }             ! no longer index vccvdTunnelIndex
            (NOTIFICATION-TYPE\\s+OBJECTS\\s+\\{)   ! $1 vccvdUndelivered,          ! no longer binding 1
            pwPriorityGroup,                        ! ``                            ! 246.1.2.1.5: gone
            (NOTIFICATION-TYPE\\s+OBJECTS[^}]*)     ! $1, vccvdUndelivered          !
            (mplsUdp\\(1\\),)                       ! $1 newer(99),                 !
            """)
    void mibs(String pattern, String replacement, String complaint) throws IOException {
        Path folder = Files.createDirectory(lab.path("mibs"));
        boolean changed = false;
        for (String name : List.of("VCCVD-MIB.txt", "VCCVD-CAPABILITIES-MIB.txt")) {
            String text = Lab.read(Needs.ROOT.resolve("mibs").resolve(name));
            String edited = text.replaceFirst(pattern, replacement);
            changed |= !edited.equals(text);
            Files.writeString(folder.resolve(name), edited);
        }
        assertThat(changed).isTrue();
        if (realMibs == null) {
            realMibs = MibObjects.stated(lab.local, Needs.ROOT.resolve("mibs"));
        }
        assertVerdict(realMibs, MibObjects.stated(lab.local, folder), complaint);
    }

    @Test
    void anAgentThatServesLessThanIsStated() {
        String name = ".1.3.6.1.2.1.1.5";
        String uptime = ".1.3.6.1.2.1.1.3";
        String absent = ".1.3.6.1.2.1.1.99";
        Inventory stated = Inventory.parse(Stream.of(name, uptime, absent)
                .map(oid -> oid + "\treadable\twritable\n")
                .collect(joining()));
        Inventory released = Inventory.parse(Stream.of(name, uptime, absent)
                .map(oid -> oid + "\tserved\tsent as Hex-STRING\twritable\n")
                .collect(joining()));
        assertThat(released.brokenBy(MibObjects.served(new Pe(lab.local, "").snmp(), stated)))
                .containsExactly(
                        uptime + ": no longer sent as Hex-STRING", uptime + ": no longer writable", absent + ": gone");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '!', quoteCharacter = '`', textBlock = """
            TYPE a gauge                 ! TYPE b gauge                       ! a: gone
            TYPE a gauge                 ! TYPE a counter                     ! no longer gauge
            a{x="1",peer="p"} 1            ! a{x="1"} 1                           ! no longer peer=*
            a{status="up"} 1               ! a{status="UP"} 1                     ! no longer status=up
            a 1                            ! a{x="1"} 1                           ! no longer one series
            a{x="1",peer="p"} 1            ! a{x="1",peer="q\\"",y="2"} 7         !
            """)
    void metrics(String released, String later, String complaint) {
        // A row that began with # would be a comment.
        assertVerdict(
                Outputs.metrics(released.replace("TYPE", "# TYPE")),
                Outputs.metrics(later.replace("TYPE", "# TYPE")),
                complaint);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '!', quoteCharacter = '`', textBlock = """
            {"a": [{"b": 1}]}     ! {"a": [{"c": 1}]}               ! show $.a[].b: gone
            {"a": 1}              ! {"a": "1"}                      ! no longer number
            {"a": 1} {"b": 2}     ! {"a": 1}                        ! $.b: gone
            {"a": [{"b": 1}]}     ! {"z": 0, "a": [{}, {"b": 2}]}   !
            """)
    void json(String released, String later, String complaint) {
        assertVerdict(
                Outputs.json(lab.local, Map.of("show", released)),
                Outputs.json(lab.local, Map.of("show", later)),
                complaint);
    }

    @Test
    void everyBaselineFailsAProgramThatOffersNothing() {
        for (Baseline baseline : Baseline.values()) {
            assertThatThrownBy(() -> baseline.assertKeptBy(new Inventory()))
                    .isInstanceOf(AssertionError.class)
                    .hasMessageContaining(": gone");
        }
    }
}
