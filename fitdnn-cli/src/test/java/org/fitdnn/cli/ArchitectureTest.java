package org.fitdnn.cli;

import static com.tngtech.archunit.base.DescribedPredicate.alwaysTrue;
import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.members;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchRule;
import com.tngtech.archunit.lang.conditions.ArchConditions;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ArchitectureTest {
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("org.fitdnn");
    private static final Set<String> SHARED = Set.of("api", "kernels");

    /** With all that is deprecated they are the shim: each hands a schedule on to a plug-in or program that knows none. */
    private static final Set<String> BRIDGES = Set.of(
            "Solver.run",
            "Solver.batches",
            "GradientEstimator.estimateRun",
            "GradientEstimator.batches",
            "Bench.run",
            "Impairment.manufactureFor",
            "ScheduledNetwork.parameters");

    /** Each rule, with classes that break it. */
    enum Rule {
        MODULES_MEET_ONLY_IN_THE_API_AND_THE_KERNELS(
                dependencies((from, to) ->
                        module(from).equals(module(to)) || mayUse(module(from)).contains(module(to))),
                "package org.fitdnn.solvers; class A { org.fitdnn.neurons.NeuronsModule neurons; }"),
        INTERNAL_PACKAGES_STAY_IN_THEIR_MODULE(
                dependencies((from, to) -> !to.getPackageName().matches("org\\.fitdnn\\.\\w+\\.internal.*")
                        || module(from).equals(module(to))),
                "package org.fitdnn.cli; class A { org.fitdnn.training.internal.engine.ThreadTeam team; }"),
        PACKAGES_HAVE_NO_CYCLES(
                slices().matching("org.(**)").should().beFreeOfCycles(),
                "package org.fitdnn.one; public class A { org.fitdnn.two.B b; }",
                "package org.fitdnn.two; public class B { org.fitdnn.one.A a; }"),
        ONLY_THE_KERNELS_NAME_THE_VECTOR_API(
                noClasses()
                        .that()
                        .resideOutsideOfPackage("org.fitdnn.internal.kernels")
                        .should()
                        .dependOnClassesThat()
                        .resideInAPackage("jdk.incubator.vector"),
                "package org.fitdnn.solvers; class A { jdk.incubator.vector.FloatVector lanes; }"),
        ONLY_THE_SHIM_USES_THE_PAPERS_TYPES(
                members()
                        .should(ArchConditions.be(
                                describe("free of what is deprecated", ArchitectureTest::keepsOffTheShim))),
                "package org.fitdnn.solvers; class A { org.fitdnn.api.network.Architecture layers; }"),
        ONLY_THE_SHIM_CALLS_THE_PAPERS_METHODS(
                ONLY_THE_SHIM_USES_THE_PAPERS_TYPES.rule,
                "package org.fitdnn.cli; class A { Runnable of(org.fitdnn.api.schedule.Schedule s) { return () -> s.asPaper(); } }"),
        THE_ENGINES_AND_THEIR_REFERENCE_ARE_INDEPENDENT(
                slices().matching("org.fitdnn.solvers.internal.(*)")
                        .should()
                        .notDependOnEachOther()
                        .ignoreDependency(alwaysTrue(), resideInAnyPackage("..internal.engine", "..internal.control")),
                "package org.fitdnn.solvers.internal.adaptive; public class A { org.fitdnn.solvers.internal.marching.B b; }",
                "package org.fitdnn.solvers.internal.marching; public class B {}"),
        THE_REFERENCE_SHARES_NO_ENGINE_CODE(
                noClasses()
                        .that()
                        .resideInAPackage("..adaptive")
                        .should()
                        .dependOnClassesThat()
                        .resideInAnyPackage("..internal.engine", "..kernels"),
                "package org.fitdnn.solvers.internal.adaptive; class A { org.fitdnn.solvers.internal.engine.Wiring shared; }"),
        ONLY_THE_WIRING_NAMES_GUICE(
                noClasses()
                        .that()
                        .haveNameNotMatching("org.fitdnn.api.guice.*|org.fitdnn.(?!api).*(Module|Factory|Plugins)")
                        .should()
                        .dependOnClassesThat()
                        .resideInAnyPackage("com.google.inject..", "jakarta.inject"),
                "package org.fitdnn.solvers; class A { com.google.inject.Injector locator; }");

        final ArchRule rule;
        final List<String> offenders;

        Rule(ArchRule rule, String... offenders) {
            this.rule = rule;
            this.offenders = List.of(offenders);
        }
    }

    private static boolean keepsOffTheShim(JavaMember member) {
        if (isDeprecated(member) || BRIDGES.contains(member.getOwner().getSimpleName() + "." + member.getName())) {
            return true;
        }
        Stream<JavaMember> used = member instanceof JavaCodeUnit code
                ? code.getAccessesFromSelf().stream().flatMap(access -> access.getTarget().resolveMember().stream())
                : Stream.empty();
        return used.noneMatch(ArchitectureTest::isDeprecated)
                && member.getAllInvolvedRawTypes().stream().noneMatch(ArchitectureTest::isDeprecated);
    }

    private static boolean isDeprecated(JavaMember member) {
        return isDeprecated(member.getOwner())
                || (member.getFullName().startsWith("org.fitdnn.") && member.isAnnotatedWith(Deprecated.class));
    }

    private static boolean isDeprecated(JavaClass type) {
        return type.getName().startsWith("org.fitdnn.") && type.isAnnotatedWith(Deprecated.class);
    }

    private static Set<String> mayUse(String module) {
        return SHARED.contains(module) ? Set.of() : module.equals("cli") ? Set.of("api", "training") : SHARED;
    }

    private static String module(JavaClass type) {
        String name = (type.getPackageName() + ".").replaceAll("org\\.fitdnn\\.(?:internal\\.)?(\\w*).*", "$1");
        return Set.of("api", "kernels", "neurons", "solvers", "datasets", "cli").contains(name) ? name : "training";
    }

    private static ArchRule dependencies(java.util.function.BiPredicate<JavaClass, JavaClass> allowed) {
        return classes()
                .should(ArchConditions.onlyHaveDependenciesWhere(describe("the boundary is kept", (Dependency use) -> {
                    JavaClass target = use.getTargetClass().getBaseComponentType();
                    return !target.getName().startsWith("org.fitdnn.") || allowed.test(use.getOriginClass(), target);
                })));
    }

    @ParameterizedTest
    @EnumSource(Rule.class)
    void theProductKeepsTheRule(Rule rule) {
        rule.rule.check(PRODUCT);
    }

    @ParameterizedTest
    @EnumSource(Rule.class)
    void theRuleCanFail(Rule rule, @TempDir Path temp) throws IOException {
        List<String> arguments = new ArrayList<>(List.of("--add-modules=jdk.incubator.vector", "-proc:none"));
        for (String source : rule.offenders) {
            arguments.add(Files.writeString(temp.resolve(source.replaceAll(".*class (\\w).*", "$1.java")), source)
                    .toString());
        }
        assertThat(javax.tools.ToolProvider.getSystemJavaCompiler()
                        .run(null, null, OutputStream.nullOutputStream(), arguments.toArray(String[]::new)))
                .isZero();
        assertThat(rule.rule.evaluate(new ClassFileImporter().importPath(temp)).hasViolation())
                .isTrue();
    }
}
