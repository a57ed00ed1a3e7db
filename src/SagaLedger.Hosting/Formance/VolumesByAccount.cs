using System.Text.Json;
using System.Text.Json.Serialization;

namespace SagaLedger.Hosting.Formance;

/// <summary>
/// One of a transaction's maps of volumes: by address, then by asset. Each element of a bulk shows four, so they are
/// written from its entries, and never built.
/// </summary>
/// <param name="touched">Those of one account stand together.</param>
[JsonConverter(typeof(Converter))]
internal sealed class VolumesByAccount(VolumesAfter[] touched, Func<VolumesAfter, Volumes> pick)
{
    private void Write(Utf8JsonWriter json, JsonSerializerOptions options)
    {
        var amounts = (JsonConverter<Amount>)options.GetConverter(typeof(Amount));
        json.WriteStartObject();
        for (var i = 0; i < touched.Length; i++)
        {
            var ((address, asset), volumes) = (touched[i].Position, pick(touched[i]));
            if (i == 0 || touched[i - 1].Position.Address != address)
                json.WriteStartObject(address.Text);

            json.WriteStartObject(asset.Text);
            WriteAmount("input"u8, volumes.Input);
            WriteAmount("output"u8, volumes.Output);
            WriteAmount("balance"u8, volumes.Balance);
            json.WriteEndObject();
            if (i + 1 == touched.Length || touched[i + 1].Position.Address != address)
                json.WriteEndObject();
        }

        json.WriteEndObject();

        void WriteAmount(ReadOnlySpan<byte> name, Amount amount)
        {
            json.WritePropertyName(name);
            amounts.Write(json, amount, options);
        }
    }

    internal sealed class Converter : JsonConverter<VolumesByAccount>
    {
        public override VolumesByAccount Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
            throw new NotSupportedException("Volumes are only ever written.");

        public override void Write(Utf8JsonWriter writer, VolumesByAccount value, JsonSerializerOptions options) =>
            value.Write(writer, options);
    }
}
