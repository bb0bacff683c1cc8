package io.vccvd.yang.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vccvd.yang.Samples;
import io.vccvd.yang.codec.HeapShare;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.schema.SchemaNode;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What filters cost, in entries read, steps and metered bytes. */
class FilterCostTest {
    private static final int COUNT = 2000;
    private static final SchemaNode LIST = Samples.SCHEMA.node("pseudowires/pseudowire");
    private static final Map<String, String> PREFIXES = Map.of("p", "urn:vccvd:pseudowire");
    private static final EntryList STORED = EntryList.of(
            LIST,
            IntStream.range(0, COUNT)
                    .mapToObj(i -> Container.builder(LIST)
                            .set("name", "pw" + i)
                            .set("description", "a".repeat(200))
                            .set("pw-id", i + 1)
                            .build()));

    private int reads;

    /** As the agent has it: an entry's state is gathered each time that the entry is read. */
    private final Container data = Samples.EMPTY.toBuilder()
            .list(
                    "pseudowires/pseudowire",
                    _ -> STORED.view(entry -> {
                        reads++;
                        return Optional.of(entry.toBuilder()
                                .set("state/counters/vccv-in", 0)
                                .set("state/counters/vccv-out", 1)
                                .build());
                    }))
            .build();

    private HeapShare share = HeapShare.of(16 << 20);

    private Budget budget() {
        return new Budget(share, 1_000_000, () -> true);
    }

    private Container select(String expression) throws DataException {
        return Expression.compile(expression, PREFIXES)
                .selectFrom(data, budget())
                .data();
    }

    private Container subtree(String filter) throws DataException {
        return SubtreeFilter.apply(Samples.element(filter), data, budget());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/p:pseudowires/p:pseudowire[p:name='pw7']",
                "/pseudowires/pseudowire['pw7' = name and pw-id > 1]",
                "/pseudowires/pseudowire[pw-id][name = 'pw7'][1]",
                "//p:pseudowire[p:name='pw7'] | //p:pseudowire[p:name='absent']"
            })
    void aKeyIsLookedUpAsASubtreeFilterDoes(String expression) throws DataException {
        String expected = Samples.xml(subtree("<pseudowires><pseudowire><name>pw7</name></pseudowire></pseudowires>"));
        reads = 0;
        assertThat(Samples.xml(select(expression))).contains("pw7").isEqualTo(expected);
        assertThat(reads).isLessThan(10);
        assertThat(share.used()).isLessThan(4096);
    }

    @Test
    void aSelectionPaysForItsPlacesAndIsRefusedWithoutRoom() throws DataException {
        String zeros = "//p:state/p:counters/*[.=0]";
        assertThat(Samples.xml(select(zeros)).split("<vccv-in>", -1)).hasSize(COUNT + 1);
        assertThat(share.used() / COUNT).isBetween(500L, 2500L);
        share = HeapShare.of(0);
        assertThatThrownBy(() -> select(zeros)).hasMessageContaining("too little memory");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/*[count(//*) > 1]", "//*[. = 'pw7']/nothing", "//pseudowire[last()]"})
    void aWalkOverEverythingHoldsNoMemory(String expression) throws DataException {
        share = HeapShare.of(expression.contains(". =") ? 4 << 20 : 0);
        select(expression);
        assertThat(share.used()).isLessThan(4096);
    }

    @ParameterizedTest
    @ValueSource(strings = {"(//name)[2]", "//name/../nothing", "/*[nothing = .//name]", "/*[string-length(.) > 0]"})
    void whatAnEvaluationKeepsIsPaidFor(String expression) throws DataException {
        select(expression);
        assertThat(share.used()).isLessThan(4096);
        share = HeapShare.of(0);
        assertThatThrownBy(() -> select(expression)).hasMessageContaining("too little memory");
    }

    @ParameterizedTest
    @ValueSource(strings = {"name = //pseudowire[pw-id = 8]/name", "//pseudowire[pw-id = 8]/name = name"})
    void aJoinReadsEachListOnce(String predicate) throws DataException {
        reads = 0;
        assertThat(select("//pseudowire[" + predicate + "]").list("pseudowires/pseudowire").stream())
                .map(entry -> entry.text("name"))
                .containsExactly("pw7");
        assertThat(reads).isLessThan(3 * COUNT);
    }

    static Stream<Arguments> expensive() {
        return Stream.of(
                Arguments.of("//*[count(//*) = 0]", "steps"),
                Arguments.of("//*[" + "1+".repeat(2000) + "1 = 0]", "steps"),
                Arguments.of("/*[contains(., concat(substring(., 1, 99999), 'x'))]", "steps"),
                Arguments.of("/*[//name < //name]", "steps"),
                Arguments.of("//description[re-match(., '.*.*.*.*.*.*b')]", "steps"),
                Arguments.of("/*[re-match('a', 'a" + "(|)".repeat(60) + "b')]", "steps"),
                Arguments.of("/*[re-match('', '(((){9999}){9999}){9999}b?b')]", "steps"),
                Arguments.of("/*[re-match(., '(a|p|w|[0-9])*')]", "repeats a group too often"),
                Arguments.of("/*[concat(" + ".,".repeat(2000) + ".)]", "too little memory"),
                Arguments.of("a|".repeat(2039) + "a", "500 union operators"),
                Arguments.of("(".repeat(201) + "/" + ")".repeat(201), "200 brackets"),
                Arguments.of("/.".repeat(2000), "200 steps"),
                Arguments.of("(".repeat(20) + "." + ("/.".repeat(90) + ")").repeat(20), "200 steps"));
    }

    @ParameterizedTest(name = "{index}: {1}")
    @MethodSource("expensive")
    void anExpensiveExpressionIsRefusedWithItsLimit(String expression, String limit) {
        assertThatThrownBy(() -> select(expression))
                .isInstanceOf(DataException.class)
                .hasMessageContaining(limit);
    }

    static Stream<String> deepest() {
        String entry = "//pseudowire[name='pw7']";
        return Stream.of(
                "(".repeat(199) + "a|".repeat(500) + entry + ")".repeat(199),
                entry + "[" + "-".repeat(4000) + "1]",
                entry + "[" + "1=".repeat(2000) + "1]",
                entry + "[" + "0 or ".repeat(800) + "1]",
                entry + "[self::*".repeat(198) + "]".repeat(198),
                entry + "[1]".repeat(198),
                entry + "[" + "1+-number(".repeat(198) + "1" + ")".repeat(198) + " = 1]",
                entry + "//vccv-in/ancestor::pseudowire".repeat(99));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("deepest")
    void theDeepestThatTheLimitsAllowIsAnswered(String expression) throws Exception {
        FutureTask<String> answer = new FutureTask<>(() -> Samples.xml(select(expression)));
        Thread.ofPlatform().stackSize(Expression.STACK_BYTES / 2).start(answer);
        assertThat(answer.get()).contains("<name>pw7</name>");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '"', textBlock = """
            true()/a               ; / needs a node set, not a boolean
            (1)/a                  ; / needs a node set, not a number
            /a['x'[1]]             ; a predicate needs a node set, not a string
            /a[b | 1]              ; | needs a node set
            /a[count(1)]           ; count() needs a node set
            /a[x:b]                ; xmlns:x
            /a[$v]                 ; no variable
            /a[nothing()]          ; no function
            /a[not()]              ; not() cannot take 0 arguments
            /a[derived-from(., 'x:b')] ; xmlns:x
            /a[derived-from(., 'p:b')] ; no identity
            """)
    void aFaultIsFoundWithoutData(String expression, String cause) {
        assertThatThrownBy(() -> Expression.compile(expression, PREFIXES)).hasMessageContaining(cause);
    }

    @Test
    void anyRowOfTokensIsAnsweredOrRefused() throws DataException {
        String[] tokens = ("/ / // . .. * * ( ) ( ) [ ] [ ] | - + = < , @ :: : $ 1 1. .5 'a' ' name p:name p:* contact"
                        + " text() node() true() current() count( deref( substring( re-match( ancestor:: and div")
                .split(" ", -1);
        Container small = Samples.edit(Samples.EMPTY, "<system><contact>c</contact></system>");
        Random random = new Random(1);
        int answered = 0;
        for (int i = 0; i < 20_000; i++) {
            String text = random.ints(1 + random.nextInt(7), 0, tokens.length)
                    .mapToObj(token -> tokens[token])
                    .collect(Collectors.joining());
            try {
                Samples.xml(Expression.compile(text, PREFIXES)
                        .selectFrom(small, budget())
                        .data());
                answered++;
            } catch (DataException e) {
                assertThat(e).as(text).hasMessageContaining("not valid");
            }
        }
        assertThat(answered).isGreaterThan(500);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            /p:pseudowires/*[p:name = /tunnels//name] ; pseudowires tunnels
            //p:cv-types                              ; pseudowires
            alarms | system/contact                   ; alarms system
            /alarms/../*                              ; alarms pseudowires system tunnels
            /alarms[string(/)]                        ; alarms pseudowires system tunnels
            /*[1]                                     ; alarms pseudowires system tunnels
            current()/p:tunnels                       ; alarms pseudowires system tunnels
            """)
    void stateThatAnExpressionCannotReachNeedNotBeGathered(String text, String reached) throws DataException {
        Expression expression = Expression.compile(text, PREFIXES);
        assertThat(Stream.of("alarms", "pseudowires", "system", "tunnels")
                        .filter(name -> expression.reaches(Samples.SCHEMA.node(name))))
                .containsExactly(reached.split(" ", -1));
    }

    @Test
    void anEvaluationStopsWhenNobodyWaitsForIt() throws DataException {
        Budget budget = new Budget(share, Budget.MAX_STEPS, () -> reads < COUNT);
        Expression expression = Expression.compile("//*[count(//*) = 0]", PREFIXES);
        assertThatThrownBy(() -> expression.selectFrom(data, budget)).hasMessageContaining("session has ended");
        assertThat(budget.steps()).isLessThan(100_000);
    }

    @Test
    void aSubtreeFilterThatNamesAListTwiceStillReadsItOnlyAsItIsSent() throws DataException {
        Container selected = subtree("<pseudowires><pseudowire><pw-id/></pseudowire></pseudowires>"
                + "<pseudowires><pseudowire><state/></pseudowire></pseudowires>");
        assertThat(reads).isLessThan(10);
        assertThat(selected.list("pseudowires/pseudowire").stream())
                .hasSize(COUNT)
                .allMatch(entry -> entry.has("pw-id") && entry.has("state") && !entry.has("description"));
    }

    @Test
    void aSubtreeFilterThatTriesMuchOnEachEntryIsRefusedBeforeTheReply() throws DataException {
        assertThatThrownBy(() -> subtree(
                        "<pseudowires>" + "<pseudowire><pw-id>1</pw-id></pseudowire>".repeat(1000) + "</pseudowires>"))
                .hasMessageContaining("steps");
        String byKey = IntStream.range(0, 1000)
                .mapToObj(i -> "<pseudowire><name>pw" + i + "</name></pseudowire>")
                .collect(Collectors.joining("", "<pseudowires>", "</pseudowires>"));
        assertThat(subtree(byKey).list("pseudowires/pseudowire").stream()).hasSize(1000);
    }
}
