using EmCluster.Earth;
using EmCluster.Lateral;
using EmCluster.Lateral.Elements;
using EmCluster.Lateral.Strips;
using EmCluster.Surveys;
using static EmCluster.Tests.Lateral.Elements.ElementSolution;

namespace EmCluster.Tests.Lateral.Elements;

public class TaylorPlanTests
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(0, 2)]
    [InlineData(1, 2)]
    public void The_error_of_an_order_falls_as_the_next_power_of_the_height(int interfaceNumber, int degree)
    {
        var readings = Readings([new PlaneWave("wave", 20)], new Receiver("r", 100, 0));
        double ErrorAt(double height)
        {
            var earth = new EarthModel(new(30, 400), new(900)) { Relief = [new GaussianRidge(interfaceNumber, height, 0, 500)] };
            var problem = new AnomalyProblem(earth, readings, 2, 1e-4);
            return FieldSize.Of(Of(problem, degree)[0].Total - Of(problem)[0].Total).E;
        }

        Assert.Equal(degree + 1, Math.Log2(ErrorAt(40) / ErrorAt(20)), tolerance: 0.15);
    }

    [Fact]
    public void The_first_term_is_the_reciprocity_integral_and_the_terms_add_up()
    {
        var earth = new EarthModel(new(30, 400), new(900) { Permeability = 2 }) { Relief = [new StepRelief(1, 100, 0, 400)], Strike = 60 };
        var readings = Readings([new GroundedWire("tx", [new(-300, 0), new(300, 0)])], new Receiver("r", 900, 2000));
        var problem = new AnomalyProblem(earth, readings, 8, 1e-3);
        Field[] flat = [Flat(earth.Flattened(), readings, 8)[0].Value];
        var (plan, integral) = (TaylorPlan.For(problem, 2), new StripPlan(problem));
        var sum = Sum(plan);

        var (first, second) = plan.Terms(sum)[0];

        Assert.InRange(FieldSize.Of(first - integral.Anomalies(Sum(integral), flat)[0].Value).RelativeTo(FieldSize.Of(flat[0])), 0, 1e-3);
        Assert.Equal(first + second, plan.Anomalies(sum, flat)[0].Value);
    }
}
