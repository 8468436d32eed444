using System.Numerics;
using EmCluster.Earth;
using EmCluster.Lateral.Surfaces;
using EmCluster.Layered;
using EmCluster.Surveys;

namespace EmCluster.Tests.Lateral.Surfaces;

public class RadiatorTests
{
    [Fact]
    public void Eight_places_at_once_radiate_as_the_flat_solver_says_of_each_dipole()
    {
        var (random, earth) = (new RandomCase(3), new EarthModel(new Layer(30, 200), new Layer(400) { Permeability = 2 }));
        var (dipoles, expected) = (new DipoleSet(), default(Field));
        for (var i = 0; i < 11; i++)
        {
            var at = new Location(random.Between(-900, 900), random.Between(-900, 900), 200);
            Complex[] moments =
                [.. Enumerable.Range(0, 6).Select(c => Complex.FromPolarCoordinates(c < 3 ? 1 : 300, random.Between(0, 7)))];
            dipoles.Add(at.X, at.Y, Sextet.Of(moments));
            foreach (var (c, moment) in moments.Index())
            {
                var (azimuth, dip) = (c % 3 == 1 ? 90 : 0, c % 3 == 2 ? 90 : 0);
                Dipole unit = c < 3 ? new ElectricDipole("s", at, azimuth, dip) : new MagneticDipole("s", at, azimuth, dip);
                expected += moment * Fields.Of(earth, unit, new("r", 70, -40, 50), 100).Total;
            }
        }

        var stack = new LayerStack(earth, 100);
        var radiator = new Radiator(element => new(stack, new(element, 200, 50), 0.01, 1e4, new(1e-8)));
        Fields.AssertClose(expected, radiator.Field(dipoles, 70, -40, Kinds.All).ToField(), 1e-6);
    }
}
